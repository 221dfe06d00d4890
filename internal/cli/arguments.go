package cli

import (
	"errors"
	"fmt"
	"strings"

	"github.com/spf13/cobra"
)

// addChoiceFlag adds a flag whose help and completions list its values. The builder checks them.
func addChoiceFlag[Value ~string](cmd *cobra.Command, value *Value, name, usage string, choices ...string) {
	cmd.Flags().Var(choiceFlag[Value]{value}, name, usage+": "+strings.Join(choices, ", "))
	cobra.CheckErr(cmd.RegisterFlagCompletionFunc(name, cobra.FixedCompletions(choices, cobra.ShellCompDirectiveNoFileComp)))
}

type choiceFlag[Value ~string] struct{ value *Value }

func (f choiceFlag[Value]) String() string { return string(*f.value) }
func (f choiceFlag[Value]) Type() string   { return "string" }
func (f choiceFlag[Value]) Set(s string) error {
	*f.value = Value(s)
	return nil
}

// needArgs takes one argument for each of the names, and with more set any number after them.
func needArgs(more bool, names ...string) cobra.PositionalArgs {
	return func(_ *cobra.Command, args []string) error {
		switch {
		case len(args) < len(names):
			return errors.New("missing " + strings.Join(names[len(args):], " and "))
		case len(args) > len(names) && !more:
			return fmt.Errorf("unexpected argument %q", args[len(names)])
		}
		return nil
	}
}
