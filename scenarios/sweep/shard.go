package sweep

import (
	"fmt"
	"iter"
	"strconv"
	"strings"
)

// Shard is a part of a grid: the points whose index leaves the remainder Index when
// divided by Count. The zero Shard is the whole grid.
type Shard struct {
	Index, Count int
}

// ParseShard reads a shard written as I/N, with I from 0.
func ParseShard(text string) (Shard, error) {
	before, after, _ := strings.Cut(text, "/")
	index, errIndex := strconv.Atoi(before)
	count, errCount := strconv.Atoi(after)
	if errIndex != nil || errCount != nil || count < 1 || count > maxPoints {
		return Shard{}, fmt.Errorf("write I/N, such as 0/3, with N from 1 to %d", maxPoints)
	}
	s := Shard{Index: index, Count: count}
	return s, s.check()
}

func (s Shard) String() string { return fmt.Sprintf("%d/%d", s.Index, s.stride()) }

func (s Shard) stride() int { return max(s.Count, 1) }

func (s Shard) check() error {
	if s.Index < 0 || s.Index >= s.stride() {
		return fmt.Errorf("shards count from 0; give one from 0/%d to %d/%[1]d", s.stride(), s.stride()-1)
	}
	return nil
}

// points yields the shard's points in a grid of that size.
func (s Shard) points(size int) iter.Seq[int] {
	return func(yield func(int) bool) {
		for index := s.Index; index < size; index += s.stride() {
			if !yield(index) {
				return
			}
		}
	}
}
