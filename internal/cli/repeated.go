package cli

import (
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"
)

// warnOfDroppedValues names each value that a later one of the same flag has replaced. It is no refusal, because a script
// may override its own defaults in that way. A flag that keeps all of its values says so by being a pflag.SliceValue.
func (a *app) warnOfDroppedValues(cmd *cobra.Command, args []string) {
	if cmd.DisableFlagParsing {
		return
	}
	given := map[*pflag.Flag][]string{}
	flags := pflag.NewFlagSet(cmd.Name(), pflag.ContinueOnError)
	flags.AddFlagSet(cmd.Flags())
	// These arguments have been parsed once without an error, and this pass sets nothing.
	_ = flags.ParseAll(args, func(flag *pflag.Flag, value string) error {
		if !keepsAllValues(flag) {
			given[flag] = append(given[flag], strconv.Quote(value))
		}
		return nil
	})
	flags.VisitAll(func(flag *pflag.Flag) {
		values := given[flag]
		if len(values) < 2 {
			return
		}
		last := values[len(values)-1]
		dropped := slices.DeleteFunc(values, func(value string) bool { return value == last })
		if len(dropped) > 0 {
			a.warn(fmt.Sprintf("--%s takes one value: using %s, and not %s", flag.Name, last, strings.Join(dropped, " or ")))
		}
	})
}

func keepsAllValues(flag *pflag.Flag) bool {
	if targets, isTargets := flag.Value.(*targetList); isTargets {
		return targets.keepsAll()
	}
	_, isList := flag.Value.(pflag.SliceValue)
	return isList
}
