//go:build unix

package main

import (
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"syscall"
	"testing"
	"time"
)

const sweepFile = `faults: {rate: 1/s}
recovery: reexecute
tasks: [{name: a, wcet: 2, period: 10}, {name: b, wcet: 3, period: 20}]
sweep:
  recovery.retries: [0, 1]
  faults.rate: {from: 10/s, to: 100/s, points: 15, scale: log}
figure: false
`

func TestASweepGivesTheSameBytesHoweverItRan(t *testing.T) {
	root := t.TempDir()
	file := filepath.Join(root, "sweep.yaml")
	must(t, os.WriteFile(file, []byte(sweepFile), 0o666))
	arguments := func(name string, more ...string) []string {
		return append([]string{"sweep", file, "--method", "crude", "--trials", "1e4", "--out", filepath.Join(root, name)}, more...)
	}
	finish := func(t *testing.T, name string, args []string) (stdout, csv string) {
		t.Helper()
		status, stdout, stderr := upset(t.Context(), args...)
		if status != exitDone {
			t.Fatalf("status %d: %s", status, stderr)
		}
		text, err := os.ReadFile(filepath.Join(root, name, "results.csv"))
		must(t, err)
		return stdout, string(text)
	}
	_, want := finish(t, "straight", arguments("straight"))

	for name, signal := range map[string]syscall.Signal{"killed": syscall.SIGKILL, "terminated": syscall.SIGTERM} {
		t.Run(name, func(t *testing.T) {
			command := exec.CommandContext(t.Context(), "upset", arguments(name, "--workers", "1")...)
			must(t, command.Start())
			for deadline := time.Now().Add(time.Minute); time.Now().Before(deadline); time.Sleep(time.Millisecond) {
				if _, err := os.Stat(filepath.Join(root, name, "points", "000", "000002.json")); err == nil {
					break
				}
			}
			must(t, command.Process.Signal(signal))
			if command.Wait() == nil {
				t.Skip("the sweep outran the signal")
			}
			stdout, got := finish(t, name, arguments(name))
			if got != want || !strings.Contains(stdout, "from an earlier run") {
				t.Errorf("after %s%s", stdout, got)
			}
		})
	}
	t.Run("full disk", func(t *testing.T) {
		// The first limit leaves no room for a point, and the second none for results.csv.
		for _, blocks := range []string{"2", "32"} {
			script := "ulimit -f " + blocks + ` && exec upset "$@"`
			command := exec.CommandContext(t.Context(), "sh", append([]string{"-c", script, "sh"}, arguments("full")...)...)
			if output, _ := command.CombinedOutput(); command.ProcessState.ExitCode() != exitFailed || !strings.Contains(string(output), "run the same command again") {
				t.Fatalf("%v: %s", command.ProcessState, output)
			}
			if _, err := os.Stat(filepath.Join(root, "full", "results.csv")); err == nil {
				t.Fatal("a part of results.csv was left")
			}
		}
		if stdout, got := finish(t, "full", arguments("full")); got != want || !strings.Contains(stdout, "30 from an earlier run") {
			t.Errorf("after %s%s", stdout, got)
		}
	})
	t.Run("three shards", func(t *testing.T) {
		var shards []*exec.Cmd
		for i := range 3 {
			shards = append(shards, exec.CommandContext(t.Context(), "upset", arguments("shards", "--shard", fmt.Sprintf("%d/3", i))...))
			must(t, shards[i].Start())
		}
		for _, shard := range shards {
			must(t, shard.Wait())
		}
		if _, got := finish(t, "shards", []string{"merge", filepath.Join(root, "shards")}); got != want {
			t.Errorf("got %s", got)
		}
	})
}
