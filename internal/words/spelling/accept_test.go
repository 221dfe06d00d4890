package spelling

import (
	"slices"
	"strings"
	"testing"
)

func listOf(words string) Plain {
	list := make(Plain)
	for word := range strings.FieldsSeq(words) {
		list.Add(word)
	}
	return list
}

// forPairs calls try for each "word:stem" in a table, with a list of that stem alone.
func forPairs(table string, try func(word, stem string, list Plain)) {
	for pair := range strings.FieldsSeq(table) {
		word, stem, _ := strings.Cut(pair, ":")
		try(word, stem, listOf(stem))
	}
}

// Every derivation in the paper's Appendix A, and those in its text.
func TestMcIlroysDerivations(t *testing.T) {
	forPairs(`aches:ache arches:arch vases:vase basses:bass axes:axe fixes:fix hazes:haze buzzes:buzz bans:ban Jones's:Jones
		copier:copy baker:bake smaller:small curried:curry bored:bore seated:seat flies:fly palates:palate woos:woo
		liveliest:lively wisest:wise strongest:strong living:live laughing:laugh stylist:style dentist:dent cubism:cube
		socialism:social scarcity:scarce rapidity:rapid immunize:immune lionize:lion livable:live portable:port
		nobility:noble identifiable:identify psychologist:psychology photographic:photography stylistic:stylist
		martensitic:martensite politic:polite ladylike:lady biologic:biology battlement:battle supplemental:supplement
		thermometry:thermometer inadvertence:inadvertent potency:potent discipleship:disciple mystical:mystic
		regional:region national:nation horribly:horrible scantily:scanty partly:part dutiful:duty harmful:harm
		likelihood:likely neighborhood:neighbor penniless:penny listless:list heartiness:hearty coolness:cool
		specification:specify rationalization:rationalize detection:detect exertion:exert creation:create creator:create
		detector:detect creative:creation decisive:decision American:America Jeffersonian:Jefferson
		mapping:map buzzed:buzz forest:fore Peters:Pete Wells:well paraded:parade bookkeeping:bookkeep
		possibly:possible correctly:correct handily:handy aging:age movable:move judgement:judge
		preprocessor:processor unproved:prove deflatable:deflate electrooptical:optic nonforwarded:forward`,
		func(word, stem string, list Plain) {
			if !Accepts(list, word) {
				t.Errorf("%s is not derived from %s", word, stem)
			}
		})
}

func TestDerivationsThatThePaperLeavesOpen(t *testing.T) {
	forPairs(`unmapped:map beginning:begin transmitter:transmit movies:movie echoes:echo agreed:agree played:play
		noticeable:notice Kennedys:Kennedy PDFs:PDF README's:readme 13th: 21st: 112th: 1,002nd: x's:`,
		func(word, stem string, list Plain) {
			if !Accepts(list, word) {
				t.Errorf("%s is not derived from %s", word, stem)
			}
		})
}

//nolint:misspell // on purpose
func TestFalseDerivationsAreRefused(t *testing.T) {
	const (
		stoppedInThePaper = `thier:thy presenation:senate seeked:seek bited:bite transmiter:transmit begining:begin
			foregather:gather forego:go fadded:fad antiroom:room unpossible:possible dispair:pair outof:of underthe:the
			overand:and grammer:gram armer:arm barly:bar bursted:burst Floridan:Florida duely:due enbattle:battle
			invertion:invert foreswear:swear telenet:net bes:be axises:axis counterfit:fit counterto:to
			unoffensive:offensive sensable:sense speciality:special`
		againstItsRules = `maping:map creater:create reacter:react noblity:noble noticable:notice managable:manage
			basss:bass bansed:ban africaan:africa inkind:kind dekind:kind`
		others = `flys:fly copyed:copy plaied:play happyness:happy makeing:make agreeed:agree boxs:box unmaping:map
			beginers:begin Thiers:thy 13rd: 11st: cat's's:cat`
	)
	forPairs(stoppedInThePaper+" "+againstItsRules+" "+others, func(word, stem string, list Plain) {
		if Accepts(list, word) {
			t.Errorf("%s is derived from %s", word, stem)
		}
	})
}

func TestAListOverridesTheStopList(t *testing.T) {
	british := listOf("special speciality")
	for _, word := range []string{"speciality", "Speciality", "specialities"} {
		if !Accepts(british, word) {
			t.Errorf("%s is refused", word)
		}
	}
}

func TestEveryPrefix(t *testing.T) {
	list := listOf("wave")
	for _, prefix := range prefixes {
		if !Accepts(list, prefix+"wave") || !Accepts(list, "non"+prefix+"waves") {
			t.Errorf("%s- is not stripped", prefix)
		}
	}
	if Accepts(listOf("derwave"), "underwave") {
		t.Error("un- is stripped in preference to under-")
	}
}

func TestMcIlroysRulesForCase(t *testing.T) {
	plain := listOf("committee McIlroy Paris IBM école")
	for name, list := range map[string]Set{"plain": plain, "hashed": NewHashed(Cull(plain))} {
		for word := range strings.FieldsSeq("committee Committee COMMITTEE COMMITTEES McIlroy MCILROY MCILROY'S Paris PARIS IBM École ÉCOLE") {
			if !Accepts(list, word) {
				t.Errorf("%s: %s is refused", name, word)
			}
		}
		for word := range strings.FieldsSeq("COmmittee cOMMITTEE mcilroy Mcilroy paris ibm Ibm") {
			if Accepts(list, word) {
				t.Errorf("%s: %s is accepted", name, word)
			}
		}
	}
}

func TestWords(t *testing.T) {
	for prose, want := range map[string]string{
		// The paper's examples.
		`homeowner, (Hofstadter's) "13th" AT&T. N 1981a`: "homeowner Hofstadter's 13th AT&T",
		"Out,damned-spot left-footed":                    "Out,damned spot left footed",

		"read-me.md main.go d[i] 9cc0589 defaced file(s) end.Next":   "defaced file end.Next",
		"and/or this—that wait...what e.g. U.S.A.":                   "and or this that wait what",
		"https://a.org/b me@a.org /usr/bin a_b --long f() C:\\dir":   "",
		"don’t cre\u0300me of\ufb01ce hy\u00adphen note² \ufeffmark": "don't crème office hyphen note mark",
		"地下鉄のline、map":                                               "line map",
	} {
		if got := strings.Join(slices.Collect(Words(prose)), " "); got != want {
			t.Errorf("%q has the words %q, want %q", prose, got, want)
		}
	}
}
