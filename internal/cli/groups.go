package cli

import (
	"strings"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"
)

// The headings under which the help lists flags.
const (
	groupGeneral    = "Flags"
	groupFiles      = "Which files"
	groupDocuments  = "Documents and sites"
	groupPrograms   = "Apps and installers"
	groupWindows    = "Windows"
	groupProtection = "Protection"
	groupCoding     = "Size and speed"
)

var groups = []string{groupGeneral, groupFiles, groupDocuments, groupPrograms, groupWindows, groupProtection, groupCoding}

const groupAnnotation = "group"

// inGroup puts the flags that declare adds to a command under one heading.
func inGroup(cmd *cobra.Command, group string, declare func()) {
	earlier := map[*pflag.Flag]bool{}
	cmd.Flags().VisitAll(func(flag *pflag.Flag) { earlier[flag] = true })
	declare()
	cmd.Flags().VisitAll(func(flag *pflag.Flag) {
		if !earlier[flag] {
			cobra.CheckErr(cmd.Flags().SetAnnotation(flag.Name, groupAnnotation, []string{group}))
		}
	})
}

// showFlagsInGroups changes the part of cobra's usage text that lists a command's own flags.
func showFlagsInGroups(root *cobra.Command) {
	const plainList = "Flags:\n{{.LocalFlags.FlagUsages | trimTrailingWhitespaces}}"
	cobra.AddTemplateFunc("inGroups", groupedUsages)
	root.SetUsageTemplate(strings.Replace(root.UsageTemplate(), plainList, "{{inGroups .LocalFlags | trimTrailingWhitespaces}}", 1))
}

func groupedUsages(all *pflag.FlagSet) string {
	var lists []string
	for _, group := range groups {
		members := pflag.NewFlagSet(group, pflag.ContinueOnError)
		members.SortFlags = all.SortFlags
		all.VisitAll(func(flag *pflag.Flag) {
			if append(flag.Annotations[groupAnnotation], groupGeneral)[0] == group {
				members.AddFlag(flag)
			}
		})
		if members.HasAvailableFlags() {
			lists = append(lists, group+":\n"+members.FlagUsages())
		}
	}
	return strings.Join(lists, "\n")
}
