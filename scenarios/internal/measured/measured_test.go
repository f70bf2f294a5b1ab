package measured

import (
	"os"
	"path/filepath"
	"strconv"
	"strings"
	"testing"
	"time"

	"pgregory.net/rapid"

	"github.com/upset/upset/scenarios/internal/tree"
)

// read returns a file's list as time:probability, and its warnings.
func read(t *testing.T, keys, content string) (list, warnings string, err error) {
	t.Helper()
	r := Reader{Folder: t.TempDir(), Unit: time.Millisecond}
	if err := os.WriteFile(filepath.Join(r.Folder, "t.csv"), []byte(content), 0o666); err != nil {
		t.Fatal(err)
	}
	v, err := tree.Parse([]byte("{file: t.csv, " + keys + "}"))
	if err != nil {
		t.Fatal(err)
	}
	err = r.Replace(v)
	var items []string
	for _, item := range v.Items {
		items = append(items, item.TextOf("time")+":"+item.TextOf("probability"))
	}
	return strings.Join(items, " "), strings.Join(r.Warnings, "\n"), err
}

func TestTimesAsPeopleSaveThem(t *testing.T) {
	for _, c := range []struct{ keys, content, warning string }{
		{"", "1.5\n2\n1.5\n1.50", ""},
		{"", "\ufefftime\r\n1.5\r\n\r\n2\r\n1.5\r\n1.5\r\n", ""},
		{"", "\xff\xfe1\x00.\x005\x00\n\x002\x00\n\x001\x00.\x005\x00\n\x001\x00.\x005\x00", ""},
		{"", "# 4 runs, with a 1 ns timer\n1.5 # cold\n// warm\n2\n  1.5\n15e-1\n", ""},
		{"", "1500us\n2 ms\n0.0015 s\n1500 µs\n", ""},
		{"", "Time (\xb5s)\n1500\n2000\n1500\n1500\n", ""},
		{"", "execTimeNs\n1500000\n2000000\nexecTimeNs\n1500000\n1500000\n", ""},
		{"", "# time_us\n1.5e+03\n2e+03\n1500\n1500\n", ""},
		{"", "time\n1,5\n2\n1,5\n\"1,5\"\n", ""},
		{"", ",time,\n,1.5,\n,2,\n,,\n,1.5,\n,1.5,\n", ""},
		{"", "1.5,\n2,\n1.5,\n1.5\n", ""},
		{"", "time,count\n0,0\n1.5,30\n2,10\n9,0\n", ""},
		{"", "# time count\n1.5 3\n2 ms 1\n", ""},
		{"", "sep=;\nCount;\"Time [ms]\"\n3;1,5\n1;2\n", ""},
		{"", "time\tprobability\n1.5\t0.75\n2\t0.25\n", ""},
		{"", "| time | count |\n|---|---|\n| 1.5 | 3 |\n| 2 | 1 |\n", ""},
		{"", "time_us,count\n\"1,500.0\",3\n\"2,000.0\",1\n", ""},
		{"", "run,start time,duration\n1,0,1.5\n2,10,2\n3,20,1.5\n4,30,1.5\n", "ignored (run, start time)"},
		{"", "Board B\ntime\n1.5\n2\n1.5\n1.5\n", "title"},
		{"", "l.5\n1.5\n2\n1.5\n1.5\n", "taken as the header"},
		{"", "1.5000000001\n2\n1.5\n1.5\n", "rounded"},
		{"column: B", "a,b\n7,1.5\n7,2\n7,1.5\n7,1.5\n7,\n", "from line 6"},
		{"column: 1, weights: 2, unit: us", "1500,3\n2000,1\n", ""},
		{"weights: none, column: time", "n,time\n1,1.5\n2,2\n3,1.5\n4,1.5\n", ""},
		{"decimal: comma", "1,5\n2\n1,500\n1,5\n", ""},
		{"decimal: point", "us\n1,500\n2,000\n1,500\n1500\n", ""},
		{"unit: 2.5ns", "cycles\n600000\n800000\n600000\n600000\n", ""},
		{"grain: 500us", "1.01\n1.7\n1.2\n1.5\n", ""},
	} {
		list, warnings, err := read(t, c.keys, c.content)
		if list != "1.5ms:0.75 2ms:0.25" || err != nil || !strings.Contains(warnings, c.warning) || c.warning == "" && warnings != "" {
			t.Errorf("%q gives %s, the warnings %q, and %v", c.content, list, warnings, err)
		}
	}
}

func TestWhatIsUnclearIsRefused(t *testing.T) {
	var many strings.Builder
	for i := range maxTimes + 1 {
		many.WriteString(strconv.Itoa(i+1) + "\n")
	}
	for _, c := range []struct{ keys, content, want string }{
		{"", "", "holds no times"},
		{"", "time\n# none yet\n", "holds no times"},
		{"", "time,count\n1,0\n", "no time that occurs"},
		{"", "1\ntimeout\n", `t.csv:2: "timeout" is not a time`},
		{"", "NaN\n1\n", `t.csv:1: "NaN" is not a time`},
		{"", "1\n#N/A\n", `t.csv:2: "#N/A" is not a time`},
		{"", "1\n-\n", `t.csv:2: "-" is not a time`},
		{"", "1\n-2\n", "negative"},
		{"", "1\n0\n", "less than a nanosecond"},
		{"", "1\n2 parsecs\n", "unknown unit"},
		{"", "1e30\n", "overflows"},
		{"", "1\x00\x01\x02\x03", "save it as UTF-8"},
		{"", "1,5\n2,3\n", "two columns or have a decimal comma"},
		{"", "2\n1,5\n", "two columns or have a decimal comma"},
		{"", "# times\n1,5\n2,3\n", "two columns or have a decimal comma"},
		{"", "1.5,3\n", "2 columns and no header"},
		{"", "1 500\n", "2 columns and no header"},
		{"", "time\n1,500\n", "decimals or thousands"},
		{"", "time\n1,5\n2.5\n", "t.csv:3: \"2.5\" does not fit"},
		{"", "time,duration\n1,2\n", "which column"},
		{"", "time,frequency\n1,2\n", "may or may not"},
		{"", "count,time\n1,5\n2,5\n3,6\n4,5\n", "may or may not"},
		{"", "time,count\n1,2\n2\n", "t.csv:3: the time has no count"},
		{"", "time,count\n1,2\n2,5,3\n", "t.csv:3: the line has 3 cells"},
		{"", "time,count\n1,2\n,5\n", "t.csv:3: the count or probability has no time"},
		{"", "time,probability\n1,0.5\n2,0.4\n", "sum to 0.9"},
		{"", "run,time\n1,2\nTotal,2\n", "summary"},
		{"", "cycles\n100\n", "no one unit"},
		{"", "time (jiffies)\n100\n", "no one unit"},
		{"", "# All of these are microseconds.\n100\n", "t.csv:1: this line speaks of another unit"},
		{"", many.String(), "grain"},
		{"unit: ms", "time_us\n100\n", "at odds"},
		{"unit: 0ns", "1\n", "is no unit"},
		{"grain: 1", "1\n", "has no unit"},
		{"colum: a", "1\n", `did you mean "column"`},
		{"column: tme", "a,time\n1,2\n", `did you mean "time"`},
		{"column: 3", "1.5,2\n", "from 1 to 2"},
		{"column: 1, weights: 1", "1.5,2\n", "same column"},
	} {
		if list, _, err := read(t, c.keys, c.content); err == nil || !strings.Contains(err.Error(), c.want) {
			t.Errorf("%.40q gives %s and %v, not %q", c.content, list, err, c.want)
		}
	}
}

func TestAnyTextGivesTimesOrAnError(t *testing.T) {
	pieces := rapid.SampledFrom([]string{"1", "2.5", "500", ",", ";", "\t", " ", "\n", "\n", "\"", "#", "|", "-", "time", "count", "us", "e"})
	rapid.Check(t, func(t *rapid.T) {
		f := file{bareUnit: time.Millisecond, reference: reference{column: rapid.SampledFrom([]string{"", "1", "2"}).Draw(t, "column")}}
		if weights, err := f.read([]byte(strings.Join(rapid.SliceOf(pieces).Draw(t, "text"), ""))); err == nil && total(weights) <= 0 {
			t.Fatalf("got %v", weights)
		}
	})
}
