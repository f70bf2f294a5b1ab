//go:build unix

package main

import (
	"bufio"
	"io"
	"os/exec"
	"regexp"
	"strings"
	"syscall"
	"testing"

	"github.com/creack/pty"
)

// The progress bar says when trials are under way, so the test need not guess.
func TestInterruptOnATerminalPrintsPartialResults(t *testing.T) {
	for format, mark := range map[string]string{"table": `^PARTIAL`, "json": `"partial": true`, "csv": `(?m)^system,,failure,simulation,.*,true,[^,]*,[^,]*$`} {
		t.Run(format, func(t *testing.T) {
			screen, terminal, err := pty.Open()
			if err != nil {
				t.Skip("no terminal to be had:", err)
			}
			t.Cleanup(func() { _ = screen.Close() })
			var stdout strings.Builder
			command := exec.CommandContext(t.Context(), "upset", "run", "-", "--method", "crude", "--trials", "1e18", "--workers", "1", "--format", format)
			command.Stdin = strings.NewReader("faults: {rate: 100/s}\ntasks: [{name: a, wcet: 1, period: 10}]")
			command.Stdout, command.Stderr = &stdout, terminal
			must(t, command.Start())
			must(t, terminal.Close())

			shown := bufio.NewReader(screen)
			bar, err := shown.ReadString('|')
			if err != nil || !strings.Contains(bar, "million jobs") {
				t.Fatalf("no progress: %q, %v", bar, err)
			}
			must(t, command.Process.Signal(syscall.SIGINT))
			rest, _ := io.ReadAll(shown) // a closed terminal ends in an error on some systems
			if err := command.Wait(); command.ProcessState.ExitCode() != exitInterrupted {
				t.Errorf("the command ended with %v", err)
			}
			if !regexp.MustCompile(mark).MatchString(stdout.String()) {
				t.Errorf("no %s in:\n%s", mark, &stdout)
			}
			if !regexp.MustCompile(` \r+warning: interrupted`).Match(rest) {
				t.Errorf("the bar is not wiped before the warning: %q", rest)
			}
		})
	}
}

func TestASignalEndsTheWaitForInput(t *testing.T) {
	command := exec.CommandContext(t.Context(), "upset", "run", "-")
	stdin, err := command.StdinPipe()
	must(t, err)
	must(t, command.Start())
	// More than a pipe holds, so this returns only once the command is reading.
	_, err = io.WriteString(stdin, strings.Repeat(" ", 2<<20))
	must(t, err)
	must(t, command.Process.Signal(syscall.SIGTERM)) // a background job would ignore SIGINT
	if err := command.Wait(); command.ProcessState.Sys().(syscall.WaitStatus).Signal() != syscall.SIGTERM {
		t.Errorf("the command ended with %v", err)
	}
}

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}
