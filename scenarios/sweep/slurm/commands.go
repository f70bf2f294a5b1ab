package slurm

import (
	"cmp"
	"context"
	"fmt"
	"os"
	"os/exec"
	"regexp"
	"slices"
	"strconv"
	"strings"
)

// job is a job or a job array.
type job struct {
	ID string `json:"id"`
	// Cluster is set if sbatch was asked for one.
	Cluster string `json:"cluster,omitempty"`
}

func (j job) clusterOption() []string {
	if j.Cluster == "" {
		return nil
	}
	return []string{"--clusters=" + j.Cluster}
}

// call runs one of Slurm's commands, and returns its standard error as one line. It hides
// the variables that would filter the queue, or make an array of the merge.
func call(ctx context.Context, name string, args ...string) (output, complaint string, err error) {
	command := exec.CommandContext(ctx, name, args...)
	command.Env = slices.DeleteFunc(os.Environ(), func(variable string) bool {
		return strings.HasPrefix(variable, "SQUEUE_") || strings.HasPrefix(variable, "SBATCH_ARRAY_INX=")
	})
	var stdout, stderr strings.Builder
	command.Stdout, command.Stderr = &stdout, &stderr
	err = command.Run()
	complaint = strings.NewReplacer(name+": error: ", "", name+": ", "", "\n", "; ").Replace(strings.TrimSpace(stderr.String()))
	if err != nil {
		complaint = cmp.Or(complaint, err.Error())
	}
	return stdout.String(), complaint, err
}

var submitted = regexp.MustCompile(`(?m)^(?:Submitted batch job )?(\d+)(?:;(\S+))?\s*$`)

// sbatch returns both a job and an error where, under --wait, the job ran and failed.
func sbatch(ctx context.Context, args []string) (*job, error) {
	output, complaint, err := call(ctx, "sbatch", args...)
	found := submitted.FindStringSubmatch(output)
	switch {
	case found == nil && err != nil:
		return nil, fmt.Errorf("sbatch refused the job: %s", complaint)
	case found == nil:
		return nil, fmt.Errorf("sbatch submitted no job: %s", cmp.Or(complaint, "it printed no job's number"))
	case err != nil:
		return &job{found[1], found[2]}, fmt.Errorf("job %s failed (%s); read its log, and run the same command again", found[1], complaint)
	}
	return &job{found[1], found[2]}, nil
}

// ended holds the states in which a job will store no more points.
var ended = []string{
	"BOOT_FAIL", "CANCELLED", "COMPLETED", "COMPLETING", "DEADLINE", "FAILED", "NODE_FAIL", "OUT_OF_MEMORY", "PREEMPTED", "REVOKED", "TIMEOUT",
}

// unfinished returns the indices of a job's tasks that are queued or running. A job that is no array has the index 0.
func (j job) unfinished(ctx context.Context) ([]int, error) {
	args := append(j.clusterOption(), "--noheader", "--array", "--states=all", "--format=%F %K %T", "--jobs="+j.ID)
	output, complaint, err := call(ctx, "squeue", args...)
	if err != nil && !strings.Contains(complaint, "Invalid job id") { // which says that it ended long ago
		return nil, fmt.Errorf("squeue cannot tell whether job %s still runs, so nothing was submitted: %s", j.ID, complaint)
	}
	var indices []int
	for line := range strings.Lines(output) {
		if fields := strings.Fields(line); len(fields) == 3 && fields[0] == j.ID && !slices.Contains(ended, fields[2]) {
			index, _ := strconv.Atoi(fields[1])
			indices = append(indices, index)
		}
	}
	return indices, nil
}

var arrayLimits = regexp.MustCompile(`(?:MaxArraySize|max_array_tasks) *= *(\d+)`)

// largestArray returns the most tasks that an array may have. If scontrol does not tell, it assumes Slurm's default.
func largestArray(ctx context.Context) int {
	output, _, _ := call(ctx, "scontrol", "show", "config")
	var limits []int
	for _, found := range arrayLimits.FindAllStringSubmatch(output, -1) {
		if limit, err := strconv.Atoi(found[1]); err == nil {
			limits = append(limits, limit)
		}
	}
	if limits == nil {
		return 1001
	}
	return slices.Min(limits)
}
