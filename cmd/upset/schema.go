package main

import (
	"github.com/spf13/cobra"

	"github.com/upset/upset/scenarios/schema"
)

func schemaCommand() *cobra.Command {
	return &cobra.Command{
		Use:   "schema",
		Short: "Print the JSON Schema with which an editor completes and checks scenarios",
		Long: "Print the JSON Schema of scenario and sweep files. Save it beside yours, and name it in them:\n\n" +
			"  YAML, as the first line:  # yaml-language-server: $schema=scenario.schema.json\n" +
			"  JSON, as a key:           \"$schema\": \"./scenario.schema.json\"",
		Example: "  upset schema > scenario.schema.json",
		Args:    noArguments,
		RunE: action(func(command *cobra.Command, _ []string) error {
			_, err := command.OutOrStdout().Write(schema.JSON())
			return err
		}),
	}
}
