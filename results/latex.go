package results

import (
	"fmt"
	"io"
	"math"
	"strconv"
	"strings"
)

const (
	// rowsInFloat is about what a page holds, since a float cannot break.
	rowsInFloat = 38
	// floatsInQueue stays well below the number of floats that LaTeX can hold back.
	floatsInQueue = 8
	// longestUnbroken counts the characters beyond which a cell is folded.
	longestUnbroken = 26
)

// WriteLaTeX writes a table environment that needs only the package booktabs. A table
// too long for a page continues in further environments.
func (t *Table) WriteLaTeX(w io.Writer) error {
	header, rows := t.squared()
	columns, characters := "", 0
	for column := range header {
		widest := TextCell(header[column]).latexWidth(0)
		for _, row := range rows {
			widest = max(widest, row[column].latexWidth(t.digits()))
		}
		if numeric(rows, column) {
			columns += "r"
		} else {
			columns += "l"
		}
		characters += widest + 2
	}
	// An article's line holds about that many characters of each size.
	size := `\scriptsize`
	if characters <= 80 {
		size = `\small`
	} else if characters <= 88 {
		size = `\footnotesize`
	}

	var text strings.Builder
	text.WriteString("% Needs \\usepackage{booktabs}.\n")
	for i, part := range pages(rows) {
		if i > 0 && i%floatsInQueue == 0 {
			text.WriteString("\\clearpage\n")
		}
		text.WriteString("\\begin{table}[htbp]\n\\centering\n")
		if caption := latexText(t.Caption); caption != "" && i == 0 {
			text.WriteString("\\caption{" + caption + "}\n\\smallskip\n")
		} else if i > 0 {
			text.WriteString("(continued)\\par\\smallskip\n")
		}
		fmt.Fprintf(&text, "%s\\setlength{\\tabcolsep}{4pt}\n\\begin{tabular}{@{}%s@{}}\n\\toprule\n", size, columns)
		text.WriteString(latexLine(header, latexBox) + "\\midrule\n")
		for _, row := range part {
			text.WriteString(latexLine(row, func(c Cell) string { return c.latex(t.digits()) }))
		}
		text.WriteString("\\bottomrule\n\\end{tabular}\n\\end{table}\n")
	}
	_, err := io.WriteString(w, text.String())
	return err
}

// pages divides rows among floats, and counts a folded row by its lines.
func pages(rows [][]Cell) [][][]Cell {
	parts, lines := make([][][]Cell, 1), 0
	for _, row := range rows {
		height := 1
		for _, c := range row {
			if width := printedWidth(c.text); width > longestUnbroken {
				height = max(height, 1+width/(longestUnbroken-4))
			}
		}
		if lines > 0 && lines+height > rowsInFloat {
			parts, lines = append(parts, nil), 0
		}
		parts[len(parts)-1], lines = append(parts[len(parts)-1], row), lines+height
	}
	return parts
}

// latexBox folds long text.
func latexBox(text string) string {
	if printedWidth(text) > longestUnbroken {
		return `\parbox[t]{13em}{\raggedright ` + latexText(text) + `\strut}`
	}
	return latexText(text)
}

func latexLine[T string | Cell](cells []T, typeset func(T) string) string {
	var texts []string
	for _, c := range cells {
		texts = append(texts, typeset(c))
	}
	return strings.Join(texts, " & ") + " \\\\\n"
}

func (c Cell) latexWidth(digits int) int {
	if c.kind == textKind {
		return min(printedWidth(c.text), longestUnbroken)
	}
	return len(strings.NewReplacer(`\times`, "xx", `\pm`, "+/-", `\dag`, "+", `\,`, "", `\ `, " ", "^", "", "{", "", "}", "", "$", "").Replace(c.latex(digits)))
}

var latexMarks = map[basis]string{doubtedBasis: doubtedMark, provedBasis: `\,\dag{}`}

func (c Cell) latex(digits int) string {
	c, digits = c.toDigits(digits)
	text := powerOfTen(decimal(c.value, digits))
	switch c.kind {
	case textKind:
		return latexBox(c.text)
	case limitKind:
		text = "{<}\\," + powerOfTen(strings.TrimPrefix(upperLimit(c.high), "< "))
	case rangeKind:
		return "$" + powerOfTen(roughBelow(c.low)) + "$ to $" + powerOfTen(roughAbove(c.high)) + "$" + latexMarks[c.basis]
	case intervalKind:
		text = c.latexInterval(digits)
	}
	return "$" + text + "$" + latexMarks[c.basis]
}

// latexInterval writes the power of ten once where it can, and ± where both sides are alike.
func (c Cell) latexInterval(digits int) string {
	above, below := c.high-c.value, c.value-c.low
	if math.IsInf(above+below, 0) || math.IsNaN(above+below) || max(above, below) > 10*math.Abs(c.value) {
		return fmt.Sprintf(`%s\ [%s, %s]`, powerOfTen(decimal(c.value, digits)), powerOfTen(decimal(c.low, 2)), powerOfTen(decimal(c.high, 2)))
	}
	_, exponent, _ := strings.Cut(short(c.value, 'e', digits-1), "e")
	power, _ := strconv.Atoi(exponent) // an exponent of 0 is not printed
	_, fraction, _ := strings.Cut(decimal(c.value, digits), ".")
	places, unit, suffix := max(digits-1-power, len(fraction)), 1.0, ""
	if strings.Contains(decimal(c.value, digits), "e") {
		places, unit, suffix = digits-1, math.Pow10(power), `\times10^{`+exponent+"}"
	}
	// The ends and the error are rounded outward.
	grain := math.Pow10(-places)
	fixed := func(v float64, round func(float64) float64) string {
		return strconv.FormatFloat(round(math.Round(v/unit/grain*1e3)/1e3)*grain, 'f', places, 64)
	}
	if min(above, below) < 0.8*max(above, below) {
		return fmt.Sprintf(`%s\ [%s, %s]%s`, fixed(c.value, math.Round), fixed(c.low, math.Floor), fixed(c.high, math.Ceil), suffix)
	}
	text := fixed(c.value, math.Round) + `\pm` + fixed(max(above, below), math.Ceil)
	if suffix != "" {
		return "(" + text + ")" + suffix
	}
	return text
}

// powerOfTen turns a printed number into mathematics.
func powerOfTen(number string) string {
	if mantissa, exponent, found := strings.Cut(number, "e"); found {
		return mantissa + `\times10^{` + exponent + "}"
	}
	return strings.NewReplacer("+Inf", `\infty`, "Inf", `\infty`).Replace(number)
}
