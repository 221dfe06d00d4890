package libraries

import (
	"path"
	"path/filepath"
	"slices"
	"strings"
)

// searchPath is where an object looks for its libraries.
type searchPath struct {
	// origins are the folders that $ORIGIN may stand for: the object's own, and for a library that of each link to it.
	origins []string
	// inside holds the folders of the app, and spelled the path that is to lead to them from the cache.
	inside, spelled []string
	// outside holds folders of this machine. They are left out of the new path, so that a host's files there are never loaded.
	outside []string
}

func (g *gatherer) searchPathOf(o *object) *searchPath {
	s := &searchPath{origins: []string{path.Dir(o.name)}}
	if o.Loader == "" {
		for _, name := range g.byName[o.Name] {
			if g.resolve(name) == o.name && !slices.Contains(s.origins, path.Dir(name)) {
				s.origins = append(s.origins, path.Dir(name))
			}
		}
	}
	for _, element := range o.SearchPath {
		if folder, isInside := s.inApp(element); isInside && !o.added {
			s.inside, s.spelled = append(s.inside, folder), append(s.spelled, element)
		}
		// The folder may hold more than was packed of it.
		s.outside = append(s.outside, g.outsideFolders(o, element)...)
	}
	return s
}

func cutOrigin(element string) (rest string, found bool) {
	return strings.CutPrefix(strings.Replace(element, "${ORIGIN}", origin, 1), origin)
}

// inApp returns the name that a path from $ORIGIN has in the archive, unless it leaves that.
func (s *searchPath) inApp(element string) (name string, isInside bool) {
	rest, isRelative := cutOrigin(element)
	name = path.Join(s.origins[0], rest)
	return name, isRelative && name != ".." && !strings.HasPrefix(name, "../")
}

// outsideFolders returns the folders of this machine that an element of an object's search path means.
func (g *gatherer) outsideFolders(o *object, element string) (folders []string) {
	for _, lib := range []string{"lib/" + multiarch[g.Machine], "lib64", "lib"} {
		expanded := strings.NewReplacer("$LIB", lib, "${LIB}", lib).Replace(element)
		if rest, isRelative := cutOrigin(expanded); isRelative && o.local != "" {
			folders = append(folders, filepath.Join(filepath.Dir(o.local), rest))
		} else if path.IsAbs(expanded) {
			folders = append(folders, g.system.folders(expanded)...)
		}
	}
	return slices.Compact(folders)
}

// lead makes the path lead to a folder of the app too.
func (s *searchPath) lead(folder string) {
	if slices.Contains(s.inside, folder) {
		return
	}
	s.inside = append(s.inside, folder)
	for _, from := range s.origins {
		way, _ := filepath.Rel(from, folder) // both are relative to the app's top
		s.spelled = append(s.spelled, origin+"/"+filepath.ToSlash(way))
	}
}
