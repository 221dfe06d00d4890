package cli

import (
	"cmp"
	"path/filepath"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"github.com/sheaf/sheaf/builder"
)

var targetNames = []string{
	string(builder.LinuxAMD64), string(builder.LinuxARM64), string(builder.WindowsAMD64),
	string(builder.DarwinAMD64), string(builder.DarwinARM64), string(builder.HTML), string(builder.Bare),
}

// targetList is a --for that takes several targets, with commas between them or by being repeated.
type targetList struct {
	*output
	given [][]string
}

func (l *targetList) String() string { return l.target }
func (l *targetList) Type() string   { return "string" }

func (l *targetList) Set(value string) error {
	targets := strings.Split(value, ",")
	l.given, l.target = append(l.given, targets), targets[0]
	return nil
}

// keepsAll is false for a plain name, with which a script may repeat the flag to override its own default.
func (l *targetList) keepsAll() bool {
	return strings.Contains(l.name, "{os}") || strings.Contains(l.name, "{arch}")
}

func (l *targetList) addFlags(cmd *cobra.Command) {
	l.output = new(output)
	l.addNameFlag(cmd)
	cmd.Flags().Var(l, "for", "`TARGET`, where OUT's extension should not decide, or several with commas and with {os} and {arch} in OUT: "+
		strings.Join(targetNames, ", "))
	cobra.CheckErr(cmd.RegisterFlagCompletionFunc("for", cobra.FixedCompletions(targetNames, cobra.ShellCompDirectiveNoFileComp)))
}

// extensions are those that a file of a target cannot do without.
var extensions = map[builder.Target]string{builder.WindowsAMD64: ".exe", builder.HTML: ".html", builder.Bare: ".sheaf"}

// outputs returns one for each target, of which there is at least one.
func (l *targetList) outputs() (all []*output, err error) {
	if len(l.given) == 0 {
		return []*output{l.output}, nil
	}
	targets := l.given[len(l.given)-1]
	if l.keepsAll() {
		targets = slices.Concat(l.given...)
	}
	for _, target := range targets {
		system, processor, _ := strings.Cut(target, "/")
		name := strings.NewReplacer("{os}", system, "{arch}", cmp.Or(processor, "any")).Replace(l.name)
		if extension := extensions[builder.Target(target)]; l.keepsAll() && extension != "" && !strings.EqualFold(filepath.Ext(name), extension) {
			name += extension
		}
		switch i := slices.IndexFunc(all, func(o *output) bool { return o.name == name }); {
		case i < 0 || l.name == "":
			all = append(all, &output{name, target})
		case all[i].target != target:
			return nil, usagef("%s and %s would both be written to %s: put {os} and {arch} in the name", all[i].target, target, name)
		}
	}
	return all, nil
}
