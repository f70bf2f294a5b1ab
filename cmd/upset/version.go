package main

import (
	"fmt"
	"regexp"
	"runtime"
	"runtime/debug"

	"github.com/spf13/cobra"

	"github.com/upset/upset/scenarios/crosscheck"
)

func versionCommand() *cobra.Command {
	return &cobra.Command{
		Use:     "version",
		Short:   "Print the version, the commit and the Go version of this build",
		Example: "  upset version",
		Args:    noArguments,
		RunE: action(func(command *cobra.Command, _ []string) error {
			build, _ := debug.ReadBuildInfo()
			_, err := fmt.Fprintf(command.OutOrStdout(), "upset version %s\n%s%s %s/%s\n",
				crosscheck.Version, commitLine(build), runtime.Version(), runtime.GOOS, runtime.GOARCH)
			return err
		}),
	}
}

var pseudoCommit = regexp.MustCompile(`\b[0-9a-f]{12}$`)

// commitLine is empty if the commit is unknown. A build from a clone records it, and
// `go install` of an untagged commit has it in the module's version.
func commitLine(build *debug.BuildInfo) string {
	if build == nil {
		return ""
	}
	commit, changes := pseudoCommit.FindString(build.Main.Version), ""
	for _, setting := range build.Settings {
		switch {
		case setting.Key == "vcs.revision":
			commit = setting.Value
		case setting.Key == "vcs.modified" && setting.Value == "true":
			changes = ", with uncommitted changes"
		}
	}
	if commit == "" {
		return ""
	}
	return fmt.Sprintf("commit %.12s%s\n", commit, changes)
}
