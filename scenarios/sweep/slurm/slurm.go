// Package slurm hands a sweep to a Slurm cluster, as a job array over its shards and a
// merge that waits for them. It only calls sbatch, squeue and scontrol, and schedules nothing.
package slurm

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"

	"github.com/upset/upset/scenarios/sweep"
)

// ErrOption is wrapped by the error for options that cannot be used.
var ErrOption = errors.New("cannot submit")

// defaultShards stays below the limit that most clusters set on a user's queued jobs.
const defaultShards = 100

// Options steer a submission. None of them bears on the results.
type Options struct {
	// Program is the path of upset, which the nodes must see too.
	Program string
	// Shards defaults to that of the folder's last submission, or else 100. It is
	// lowered to the number of points, and to the largest array that the cluster takes.
	Shards int
	// Sbatch holds options for sbatch, for the array and the merge alike.
	Sbatch []string
}

// Submit submits the shards that lack a point and are neither queued nor running, and
// a merge. It returns nil if no point is missing. If the error is about the merge alone,
// it returns what was submitted as well.
func Submit(ctx context.Context, folder *sweep.Folder, options Options) (*Submission, error) {
	passed, throttle, err := checkOptions(options.Sbatch)
	if err != nil || len(folder.MissingShards(1)) == 0 {
		return nil, err
	}
	if err := folder.CheckVersion(); err != nil {
		return nil, err
	}
	if _, err := exec.LookPath("sbatch"); err != nil {
		return nil, errors.New("there is no sbatch on the PATH; run this on a cluster's login node, or leave out --slurm to run it here")
	}
	dir, err := filepath.Abs(folder.Dir())
	if err != nil {
		return nil, err
	}
	s := &submitter{dir: dir, program: options.Program, options: passed}
	if err := os.MkdirAll(s.path(""), 0o777); err != nil {
		return nil, err
	}
	if s.record, err = readRecord(s.path(recordFile)); err != nil {
		return nil, err
	}
	// The queue is read before the points, or a shard that ends in between would seem to be lost.
	busy, err := s.record.refresh(ctx)
	if err != nil {
		return nil, err
	}
	done := &Submission{Logs: filepath.Join(folder.Dir(), subfolder)}
	if len(busy) == 0 {
		limit := largestArray(ctx)
		if limit == 0 {
			return nil, errors.New("this cluster takes no job arrays (its MaxArraySize is 0); submit jobs of your own with --shard I/N")
		}
		s.record.Shards = min(cmp.Or(options.Shards, s.record.Shards, defaultShards), folder.Size(), limit)
	}
	done.Shards, done.wanted = s.record.Shards, options.Shards
	for _, shard := range folder.MissingShards(done.Shards) {
		if busy[shard] {
			done.Waiting = append(done.Waiting, shard)
		} else {
			done.Submitted = append(done.Submitted, shard)
		}
	}
	if len(done.Submitted) > 0 {
		if done.Array, err = s.submitArray(ctx, done.Submitted, throttle); err != nil {
			return nil, err
		}
	}
	if s.record.Merge == nil {
		if err := s.submitMerge(ctx); err != nil {
			return done, fmt.Errorf("%w; the shards are in the queue, so run `upset merge` when they end", err)
		}
	}
	done.Merge = s.record.Merge.ID
	return done, nil
}

// checkOptions refuses those of the user's options that would undo ours, and takes out a limit on running tasks.
func checkOptions(options []string) (passed []string, throttle string, err error) {
	takesValue := false
	for _, option := range options {
		name, value, joined := strings.Cut(option, "=")
		isOption := strings.HasPrefix(option, "-") && strings.Trim(option, "-") != ""
		switch {
		case !isOption && !takesValue:
			return nil, "", fmt.Errorf("%w: %q is not an option of sbatch; write options such as --time=1:00:00", ErrOption, option)
		case name == "--array" && strings.HasPrefix(value, "%"):
			throttle, takesValue = value, false
			continue
		case name == "--array" || strings.HasPrefix(name, "-a"):
			return nil, "", fmt.Errorf("%w: upset fills in --array itself; set its size with --shards N, or run at most N at once with --array=%%N", ErrOption)
		case name == "--wrap":
			return nil, "", fmt.Errorf("%w: upset writes the job's script itself; leave out --wrap", ErrOption)
		}
		passed, takesValue = append(passed, option), isOption && !joined
	}
	return passed, throttle, nil
}

type submitter struct {
	dir, program string
	options      []string
	record       record
}

// subfolder holds the scripts, the logs and the record, within the sweep's folder.
const subfolder = "slurm"

func (s *submitter) path(name string) string { return filepath.Join(s.dir, subfolder, name) }

func (s *submitter) submitArray(ctx context.Context, shards []int, throttle string) (id string, err error) {
	array, err := s.submit(ctx, "shard", shardScript(s.program, s.dir, s.record.Shards), "%A_%a", "--array="+ranges(shards)+throttle)
	if array == nil {
		return "", err
	}
	// An earlier merge does not wait for this array.
	s.record.Arrays, s.record.Merge = append(s.record.Arrays, *array), nil
	return array.ID, cmp.Or(s.record.write(s.path(recordFile)), err)
}

// submitMerge waits for the arrays however they end. A merge that waited for their
// success would stay in the queue for ever; this one names the missing points in its log.
func (s *submitter) submitMerge(ctx context.Context) (err error) {
	var fixed []string
	if arrays := s.record.Arrays; len(arrays) > 0 {
		fixed = append(arrays[len(arrays)-1].clusterOption(), "--dependency=afterany")
		for _, array := range arrays {
			fixed[len(fixed)-1] += ":" + array.ID
		}
	}
	if s.record.Merge, err = s.submit(ctx, "merge", mergeScript(s.program, s.dir), "%j", fixed...); s.record.Merge == nil {
		return err
	}
	return cmp.Or(s.record.write(s.path(recordFile)), err)
}

// submit puts the user's options after our defaults, and before what is fixed: the last one wins.
func (s *submitter) submit(ctx context.Context, name, script, number string, fixed ...string) (*job, error) {
	path := s.path(name + ".sh")
	if err := writeFile(path, []byte(script)); err != nil {
		return nil, err
	}
	defaults := []string{"--job-name=upset-" + name, "--open-mode=append", "--output=" + logPattern(s.path(name), number)}
	return sbatch(ctx, slices.Concat(defaults, s.options, []string{"--parsable"}, fixed, []string{path}))
}
