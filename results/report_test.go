package results_test

import (
	"bytes"
	"encoding/json"
	"fmt"
	"io"
	"os"
	"reflect"
	"strings"
	"testing"

	"github.com/upset/upset/results"
)

func ExampleReadJSON() {
	text, err := os.ReadFile("testdata/version1.json")
	if err != nil {
		panic(err)
	}
	report, err := results.ReadJSON(bytes.NewReader(text))
	if err != nil {
		panic(err)
	}
	row, _ := report.Row(results.Key{Scope: results.System, Metric: "failure"}, results.Simulation)
	fmt.Println(row.Low, row.High, row.Patterns[0].Description)
	// Output: 1.99e-12 2.01e-12 dose misses after two DUEs in log and one in dose
}

// leaves adds each plain value of a JSON text to found, by its path.
func leaves(found map[string]string, path string, text json.RawMessage) map[string]string {
	var (
		object map[string]json.RawMessage
		array  []json.RawMessage
	)
	switch {
	case json.Unmarshal(text, &object) == nil && len(object) > 0:
		for key, value := range object {
			leaves(found, path+"."+key, value)
		}
	case json.Unmarshal(text, &array) == nil && len(array) > 0:
		for i, value := range array {
			leaves(found, fmt.Sprintf("%s[%d]", path, i), value)
		}
	default:
		found[path] = string(text)
	}
	return found
}

// The file holds every field of version 1, and stands for users' stored results: never rewrite it.
func TestVersion1OpensWhole(t *testing.T) {
	stored, err := os.ReadFile("testdata/version1.json")
	if err != nil {
		t.Fatal(err)
	}
	report, err := results.ReadJSON(bytes.NewReader(stored))
	if err != nil {
		t.Fatal(err)
	}
	kept := leaves(map[string]string{}, "", []byte(written(t, report.WriteJSON)))
	for path, want := range leaves(map[string]string{}, "", stored) {
		if kept[path] != want && path != ".format_version" {
			t.Errorf("%s was %s, and is now %q", path, want, kept[path])
		}
	}
}

func TestJSONReadsBackTheSame(t *testing.T) {
	got, err := results.ReadJSON(strings.NewReader(written(t, pump().WriteJSON)))
	if err != nil || !reflect.DeepEqual(got, pump()) {
		t.Errorf("got %+v and %v", got, err)
	}
}

func TestEmptyListsAreNotNull(t *testing.T) {
	got := leaves(map[string]string{}, "", []byte(written(t, new(results.Report).WriteJSON)))
	for _, path := range []string{".warnings", ".requirements", ".schedulability", ".rows"} {
		if got[path] != "[]" {
			t.Errorf("%s is %q", path, got[path])
		}
	}
}

func TestReadJSONRefusesWhatItCannotRead(t *testing.T) {
	for text, want := range map[string]string{
		"": "EOF", `{"format_version": 1, "rows": [`: "EOF", "scope,name": "invalid character",
		"{}": "format_version is 0", `{"format_version": 999}`: "format_version is 999",
	} {
		if _, err := results.ReadJSON(strings.NewReader(text)); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%q: got %v, want %q", text, err, want)
		}
	}
}

type full struct{}

func (full) Write([]byte) (int, error) { return 0, io.ErrShortWrite }

func TestAFailedWriteIsReported(t *testing.T) {
	r := pump()
	for format, write := range map[string]func(io.Writer) error{"table": r.WriteTable, "json": r.WriteJSON, "csv": r.WriteCSV} {
		if write(full{}) == nil {
			t.Errorf("%s reports no error", format)
		}
	}
}
