package sweep

import (
	"crypto/sha256"
	"encoding/json"
	"errors"
	"fmt"
	"io/fs"
	"iter"
	"os"
	"path/filepath"

	"github.com/upset/upset/results/safefile"
)

const (
	pointsFolder    = "points"
	pointsPerFolder = 1000
)

// ErrMissing is wrapped by the error for points that are absent or damaged.
var ErrMissing = errors.New("the sweep is not complete")

// sealed is the file of a point.
type sealed struct {
	// Sum covers the manifest's ID, the point's index and Point.
	Sum   string          `json:"sha256"`
	Point json.RawMessage `json:"point"`
}

func (f *Folder) path(index int) string {
	return filepath.Join(f.dir, pointsFolder, fmt.Sprintf("%03d", index/pointsPerFolder), fmt.Sprintf("%06d.json", index))
}

func (f *Folder) sum(index int, point []byte) string {
	return fmt.Sprintf("%x", sha256.Sum256(fmt.Appendf(nil, "%s %d %s", f.manifest.ID, index, point)))
}

// save stores a point's JSON.
func (f *Folder) save(index int, point []byte) error {
	path := f.path(index)
	err := os.MkdirAll(filepath.Dir(path), 0o777)
	if err == nil {
		err = safefile.Replace(path, fmt.Appendf(nil, "{\"sha256\":%q,\"point\":%s}\n", f.sum(index, point), point))
	}
	return f.unwritten(fmt.Sprintf("point %d", index), err)
}

// load returns a point's JSON, if that is whole and belongs here.
func (f *Folder) load(index int) ([]byte, error) {
	text, err := os.ReadFile(f.path(index))
	if err != nil && !errors.Is(err, fs.ErrNotExist) {
		return nil, fmt.Errorf("%w: cannot read point %d: %w", ErrMissing, index, err)
	}
	var file sealed
	if err != nil || json.Unmarshal(text, &file) != nil || file.Sum != f.sum(index, file.Point) {
		return nil, fmt.Errorf("%w: point %d is missing", ErrMissing, index)
	}
	return file.Point, nil
}

func (f *Folder) has(index int) bool {
	_, err := f.load(index)
	return err == nil
}

// Point reads one point. If it is absent or damaged, the error wraps [ErrMissing].
func (f *Folder) Point(index int) (Point, error) {
	var p Point
	text, err := f.load(index)
	if err == nil {
		err = json.Unmarshal(text, &p)
	}
	return p, err
}

// Points reads the points in order, one at a time, each as [Folder.Point] does.
func (f *Folder) Points() iter.Seq2[Point, error] {
	return func(yield func(Point, error) bool) {
		for index := range f.Size() {
			if !yield(f.Point(index)) {
				return
			}
		}
	}
}

// Missing yields the points of a shard that are absent or damaged. A point that
// failed is not missing. The zero Shard is the whole grid.
func (f *Folder) Missing(shard Shard) iter.Seq[int] {
	return func(yield func(int) bool) {
		for index := range shard.points(f.Size()) {
			if !f.has(index) && !yield(index) {
				return
			}
		}
	}
}

// MissingShards returns those of count shards that lack a point.
func (f *Folder) MissingShards(count int) (shards []int) {
	for i := range min(count, f.Size()) {
		for range f.Missing(Shard{Index: i, Count: count}) {
			shards = append(shards, i)
			break
		}
	}
	return shards
}
