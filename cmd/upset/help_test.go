package main

import (
	"io"
	"runtime/debug"
	"strings"
	"testing"
	"unicode/utf8"
)

func TestEveryCommandHasHelpThatFitsWithExamples(t *testing.T) {
	root := rootCommand()
	root.InitDefaultHelpCmd()
	for _, command := range append(root.Commands(), root) {
		path := strings.Fields(command.CommandPath())[1:]
		status, help, _ := upset(t.Context(), append([]string{"help"}, path...)...)
		if _, byFlag, _ := upset(t.Context(), append(path, "--help")...); status != exitDone || help != byFlag {
			t.Errorf("help %s: status %d, or it differs from --help", path, status)
		}
		if !strings.Contains(command.Example, command.CommandPath()) {
			t.Errorf("%s has no example", command.CommandPath())
		}
		for line := range strings.SplitSeq(help, "\n") {
			if utf8.RuneCountInString(line) > 100 {
				t.Errorf("too wide in the help of %s: %s", command.CommandPath(), line)
			}
		}
	}
}

func TestExamplesInHelpNameRealCommandsAndFlags(t *testing.T) {
	root := rootCommand()
	root.InitDefaultHelpCmd()
	for _, owner := range append(root.Commands(), root) {
		for line := range strings.Lines(owner.Example) {
			_, call, found := strings.Cut(line, "upset ")
			if !found {
				continue
			}
			call, _, _ = strings.Cut(call, "|")
			call, _, _ = strings.Cut(call, " -- ")
			words := strings.Fields(call)
			command, _, err := root.Find(words[:1])
			if err != nil {
				t.Errorf("%s: %v", line, err)
			}
			for _, word := range words {
				word, _, _ = strings.Cut(word, "=")
				if name, isFlag := strings.CutPrefix(word, "--"); isFlag && command.Flags().Lookup(name) == nil {
					t.Errorf("%s: there is no flag %s", line, word)
				}
			}
		}
	}
}

func TestCompletionOffersEveryFormat(t *testing.T) {
	_, offered, _ := upset(t.Context(), "__complete", "run", "x", "--format", "")
	for format := range formats {
		if !strings.Contains("\n"+offered, "\n"+format+"\n") {
			t.Errorf("%s is not among %q", format, offered)
		}
	}
}

func TestTheCommitOfABuild(t *testing.T) {
	clone := []debug.BuildSetting{{Key: "vcs.revision", Value: "0123456789abcdef0123"}, {Key: "vcs.modified", Value: "true"}}
	for want, build := range map[string]*debug.BuildInfo{
		"":                      {Main: debug.Module{Version: "v0.1.0"}},
		"commit abcdef012345\n": {Main: debug.Module{Version: "v0.0.0-20260101000000-abcdef012345"}},
		"commit 0123456789ab, with uncommitted changes\n": {Settings: clone},
	} {
		if got := commitLine(build); got != want {
			t.Errorf("got %q, want %q", got, want)
		}
	}
}

func TestHelpThatCannotBeWrittenFails(t *testing.T) {
	for _, args := range [][]string{{"--help"}, {"run", "--help"}, {"help", "run"}} {
		var stderr strings.Builder
		reader, closed := io.Pipe()
		_ = reader.Close() // that never fails
		if status := execute(t.Context(), args, nil, closed, &stderr); status != exitFailed || !strings.Contains(stderr.String(), "closed pipe") {
			t.Errorf("%v: status %d, with %q", args, status, stderr.String())
		}
	}
}
