package crossing

import (
	"cmp"
	"math/rand/v2"
	"os"
	"regexp"
	"slices"
	"strings"
	"testing"
)

// feature is one thing that an archive can have.
type feature struct {
	name string
	// options are its flags without their values, as the guide's table spells them.
	options []string
	// add gives a trial the files and the flags that make it.
	add func(*trial)
	// records names record types that a packed archive must then have, so that the feature cannot fall out of the test unseen.
	records []string
	// check, if set, looks at the packed archive and at each whole clone, which has to keep the feature.
	check func(*trial, output)
	// excludes names the features that make this one idle, as a level without recipes does to near copies.
	excludes []string
}

var features []*feature

func register(f feature) bool {
	features = append(features, &f)
	return true
}

var targets = []string{"none", "html", "linux/amd64", "linux/arm64", "windows/amd64", "darwin/amd64", "darwin/arm64"}

// combination is what one trial packs.
type combination struct {
	target   string
	features []*feature
}

func (c combination) names() (names []string) {
	for _, f := range c.features {
		names = append(names, f.name)
	}
	return append(names, strings.ReplaceAll(c.target, "/", "-"))
}

func (c combination) has(name string) bool { return slices.Contains(c.names(), name) }

func (c combination) options() []string {
	options := []string{"--for " + c.target}
	for _, f := range c.features {
		options = append(options, f.options...)
	}
	return options
}

func (c combination) pairs() (pairs [][2]string) {
	names := c.names()
	for i, a := range names {
		for _, b := range names[i+1:] {
			pairs = append(pairs, [2]string{min(a, b), max(a, b)})
		}
	}
	return pairs
}

func (c combination) hasIdleFeature() bool {
	return slices.ContainsFunc(c.features, func(f *feature) bool { return slices.ContainsFunc(f.excludes, c.has) })
}

// refusals are the rows of the guide's table that refuse, each as the options that it names.
type refusals [][]string

func readRefusals(t *testing.T) (rows refusals) {
	guide, err := os.ReadFile("../../docs/guide.md")
	if err != nil {
		t.Fatal(err)
	}
	option := regexp.MustCompile("`(--[^`]+)`")
	for _, row := range regexp.MustCompile(`(?m)^\|([^|]*\|[^|]*)\| refused \|`).FindAllStringSubmatch(string(guide), -1) {
		var options []string
		for _, match := range option.FindAllStringSubmatch(row[1], -1) {
			options = append(options, match[1])
		}
		// With one option, the rest of the row is about the input.
		if len(options) > 1 {
			rows = append(rows, options)
		}
	}
	if len(rows) == 0 {
		t.Fatal("the guide has no table of options")
	}
	return rows
}

func (r refusals) refuse(options []string) bool {
	return slices.ContainsFunc(r, func(row []string) bool {
		return !slices.ContainsFunc(row, func(option string) bool { return !slices.Contains(options, option) })
	})
}

func sortedFeatures() []*feature {
	return slices.SortedFunc(slices.Values(features), func(a, b *feature) int { return cmp.Compare(a.name, b.name) })
}

// allowedCombinations returns few combinations that have every allowed pair between them, the fullest first.
func allowedCombinations(random *rand.Rand, table refusals) (chosen []combination) {
	var candidates []combination
	for range 3000 {
		c, all := combination{target: targets[random.IntN(len(targets))]}, sortedFeatures()
		random.Shuffle(len(all), func(i, j int) { all[i], all[j] = all[j], all[i] })
		share := 0.3 + 0.7*random.Float64()
		for _, f := range all {
			more := combination{c.target, append(slices.Clone(c.features), f)}
			if random.Float64() < share && !table.refuse(more.options()) && !more.hasIdleFeature() {
				c = more
			}
		}
		slices.SortFunc(c.features, func(a, b *feature) int { return cmp.Compare(a.name, b.name) })
		candidates = append(candidates, c)
	}
	covered := map[[2]string]bool{}
	for {
		var best combination
		most := 0
		for _, c := range candidates {
			if fresh := len(slices.DeleteFunc(c.pairs(), func(pair [2]string) bool { return covered[pair] })); fresh > most {
				best, most = c, fresh
			}
		}
		if most == 0 {
			return chosen
		}
		chosen = append(chosen, best)
		for _, pair := range best.pairs() {
			covered[pair] = true
		}
	}
}

// refusedCombinations returns one of two features at most for each row of the table that they can meet.
func refusedCombinations(table refusals) (refused []combination) {
	all := sortedFeatures()
	var candidates []combination
	for _, target := range targets {
		for i, a := range all {
			candidates = append(candidates, combination{target, []*feature{a}})
			for _, b := range all[:i] {
				candidates = append(candidates, combination{target, []*feature{b, a}})
			}
		}
	}
	slices.SortStableFunc(candidates, func(a, b combination) int { return len(a.features) - len(b.features) })
	for _, row := range table {
		if i := slices.IndexFunc(candidates, func(c combination) bool { return refusals{row}.refuse(c.options()) }); i >= 0 {
			refused = append(refused, candidates[i])
		}
	}
	return refused
}
