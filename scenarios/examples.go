package scenarios

import (
	"embed"
	"fmt"
	"strings"

	"github.com/upset/upset/scenarios/internal/hint"
	"github.com/upset/upset/scenarios/internal/tree"
)

//go:embed examples/*.yaml
var exampleFiles embed.FS

// Example is a built-in scenario.
type Example struct {
	Name string
	// Description is one line.
	Description string
}

// Examples lists the built-in scenarios in alphabetical order.
func Examples() []Example {
	var examples []Example
	for _, name := range exampleNames() {
		text, _ := exampleText(name)
		root, _ := tree.Read(strings.NewReader(text)) // a test loads every example
		examples = append(examples, Example{Name: name, Description: root.TextOf("description")})
	}
	return examples
}

// ExampleText returns the file of a built-in scenario, with its comments. For an
// unknown name it returns an [*Error] that suggests the nearest.
func ExampleText(name string) (string, error) {
	text, ok := exampleText(name)
	if !ok {
		return "", &Error{Message: hint.Unknown("example", name, exampleNames()).Error()}
	}
	return text, nil
}

func exampleText(name string) (string, bool) {
	data, err := exampleFiles.ReadFile("examples/" + name + ".yaml")
	return string(data), err == nil
}

func exampleNames() (names []string) {
	files, _ := exampleFiles.ReadDir("examples") // the compiler has found it
	for _, file := range files {
		names = append(names, strings.TrimSuffix(file.Name(), ".yaml"))
	}
	return names
}

// nearestExample words the mend for a source that is neither a file nor an example.
func nearestExample(source string) string {
	if nearest, near := hint.Nearest(baseName(source), exampleNames()); near {
		return fmt.Sprintf("did you mean %q?", nearest)
	}
	return "check the path, or use " + hint.Or(exampleNames())
}
