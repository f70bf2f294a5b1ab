package safefile_test

import (
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"

	"github.com/upset/upset/results/safefile"
)

func Example() {
	dir, err := os.MkdirTemp("", "safefile")
	if err != nil {
		panic(err)
	}
	defer func() { _ = os.RemoveAll(dir) }()
	path := filepath.Join(dir, "results.csv")
	if err := safefile.Replace(path, []byte("the old results")); err != nil {
		panic(err)
	}

	fmt.Println(safefile.Stream(path, func(w io.Writer) error {
		_, err := io.WriteString(w, "half of the new")
		return errors.Join(err, errors.New("the disk is full"))
	}))
	kept, err := os.ReadFile(path)
	fmt.Println(string(kept), err)
	// Output:
	// the disk is full
	// the old results <nil>
}
