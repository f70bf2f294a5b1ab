package main

import (
	"errors"

	"github.com/spf13/cobra"

	"github.com/upset/upset/scenarios/sweep"
)

func mergeCommand() *cobra.Command {
	var (
		strict bool
		page   pageFlag
	)
	command := &cobra.Command{
		Use:   "merge DIR [OTHER...]",
		Short: "Join the shards of a sweep into its results, tables and figure",
		Long: "Write DIR/results.csv, the tables and the figure from the points stored in DIR. Points that DIR\n" +
			"lacks are first copied from the OTHER folders, for shards that did not share one. The exit\n" +
			"status is 1 if a point is missing or failed.",
		Example: "  upset merge study\n  upset merge study from-laptop from-server",
		Args: func(_ *cobra.Command, args []string) error {
			if len(args) == 0 {
				return errors.New("give the folder of a sweep")
			}
			return nil
		},
		RunE: action(func(command *cobra.Command, args []string) (err error) {
			folders := make([]*sweep.Folder, len(args))
			for i, dir := range args {
				if folders[i], err = sweep.Open(dir); err != nil {
					return err
				}
			}
			summary, err := folders[0].Merge(command.Context(), folders[1:]...)
			if err == nil {
				err = page.addTo(command.Context(), folders[0], summary)
			}
			return conclude(command, summary, err, strict)
		}),
	}
	page.declare(command.Flags())
	command.Flags().BoolVar(&strict, "strict", false, strictUsage)
	return command
}
