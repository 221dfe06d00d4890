package builder

import (
	"cmp"
	"io"
	"math"
	"reflect"
	"slices"
	"sync"
)

// jobsFor returns an unwritten job for each output. A warning that holds for several is given once.
func (o Options) jobsFor(outputs []Output) (jobs []*job, err error) {
	if warn := o.Warn; warn != nil && len(outputs) > 1 {
		o.Warn = onceEach(warn)
	}
	hasWindows := slices.ContainsFunc(outputs, func(out Output) bool { return out.Target == WindowsAMD64 })
	for _, out := range outputs {
		own := o
		own.Target = out.Target
		if hasWindows && out.Target != WindowsAMD64 {
			own = own.withoutWindows()
		}
		s, err := own.settings()
		if err != nil {
			return nil, err
		}
		jobs = append(jobs, &job{settings: s, to: out.Writer})
	}
	return jobs, nil
}

func onceEach(warn func(string)) func(string) {
	var said sync.Map
	return func(message string) {
		if _, again := said.LoadOrStore(message, true); !again {
			warn(message)
		}
	}
}

// job is one output in the making.
type job struct {
	*settings
	to      io.Writer
	draft   draft
	summary Summary
}

// sharingContainers sorts jobs into groups that can each be coded once. An HTML file holds views that no other output does.
// The first of a group is the one to code for: it has the least room, and an extractor if any has.
func sharingContainers(jobs []*job) (groups [][]*job) {
	for _, j := range jobs {
		i := slices.IndexFunc(groups, func(group []*job) bool {
			return (group[0].Target == HTML) == (j.Target == HTML) && reflect.DeepEqual(group[0].draft.header, j.draft.header)
		})
		if i < 0 {
			i, groups = len(groups), append(groups, nil)
		}
		groups[i] = append(groups[i], j)
	}
	room := func(j *job) uint64 {
		if j.Target == Bare {
			return math.MaxUint64
		}
		return uint64(j.output.MaxSize())
	}
	for _, group := range groups {
		slices.SortStableFunc(group, func(a, b *job) int { return cmp.Compare(room(a), room(b)) })
	}
	return groups
}
