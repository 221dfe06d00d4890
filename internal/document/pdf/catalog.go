package pdf

import (
	"maps"
	"slices"
	"strconv"
)

// A cut gets a new catalog, with what its pages need in order to look as they did: their labels, the states of their layers,
// and their fields.

// maxTreeDepth bounds the trees of pages, names and fields.
const maxTreeDepth = 64

// add adds an object that may be referred to.
func (f *file) add(o object) reference {
	for f.last++; f.objects[f.last] != nil; {
		f.last++
	}
	f.objects[f.last], f.kept[f.last] = o, true
	return f.last
}

// pick returns those entries of a dictionary that it has.
func pick(from dictionary, keys ...name) dictionary {
	picked := dictionary{}
	for _, key := range keys {
		if from[key] != nil {
			picked[key] = from[key]
		}
	}
	return picked
}

// pagesUnder lists the pages of a tree, and gives each what it inherits.
func (f *file) pagesUnder(node object, inherited dictionary, depth int) (pages array) {
	at, _ := node.(reference)
	d := f.dictionary(node)
	if d == nil || f.kept[at] && d["Kids"] != nil || depth > maxTreeDepth {
		return nil
	}
	all := maps.Clone(inherited)
	maps.Copy(all, pick(d, "Resources", "MediaBox", "CropBox", "Rotate"))
	if d["Kids"] == nil {
		maps.Copy(d, all)
		d["Type"] = name("Page")
		if at == 0 || f.kept[at] {
			at = f.add(maps.Clone(d))
		}
		f.kept[at] = true
		return array{at}
	}
	kids := f.list(d["Kids"])
	delete(f.objects, at) // so that nothing can lead here, nor round
	for _, kid := range kids {
		pages = append(pages, f.pagesUnder(kid, all, depth+1)...)
	}
	return pages
}

// newCatalog is given the indices that the pages had in the whole document.
func (f *file) newCatalog(old dictionary, indices []int) (dictionary, error) {
	f.kept = map[reference]bool{}
	for number := range f.objects {
		f.last = max(f.last, number)
	}
	pages := f.pagesUnder(old["Pages"], dictionary{}, 0)
	if len(pages) != len(indices) {
		return nil, errSyntax
	}
	catalog := pick(old, "Lang", "OutputIntents", "Version")
	catalog["Type"] = name("Catalog")
	catalog["Pages"] = f.add(dictionary{"Type": name("Pages"), "Kids": pages, "Count": numeral(len(pages))})
	places := f.namedPlaces(old)
	for _, page := range pages {
		f.dictionary(page)["Parent"] = catalog["Pages"]
	}
	var fields array
	for _, page := range pages {
		for _, annotation := range f.list(f.dictionary(page)["Annots"]) {
			f.keepLink(f.dictionary(annotation), places)
			fields = append(fields, f.keepAnnotation(annotation)...)
		}
	}
	if form := f.dictionary(old["AcroForm"]); len(fields) > 0 {
		kept := pick(form, "NeedAppearances", "DA", "Q")
		// Its resources may be those of all the pages.
		kept["Fields"], kept["DR"] = fields, pick(f.dictionary(form["DR"]), "Font", "Encoding")
		catalog["AcroForm"] = kept
	}
	if labels := f.labelsOf(old["PageLabels"], indices); labels != nil {
		catalog["PageLabels"] = dictionary{"Nums": labels}
	}
	for at, o := range f.objects {
		d, _ := o.(dictionary)
		if kind, _ := d["Type"].(name); !f.kept[at] && slices.Contains([]name{"Catalog", "Pages", "Page", "Annot", "StructElem"}, kind) {
			delete(f.objects, at)
		}
	}
	return catalog, nil
}

func numeral(n int) literal { return literal(strconv.Itoa(n)) }

func (f *file) integer(o object, fallback int) int {
	written, _ := f.direct(o).(literal)
	if n, err := strconv.Atoi(string(written)); err == nil {
		return n
	}
	return fallback
}

// keepAnnotation keeps an annotation with the fields above it. It returns the topmost of those, if that is new.
func (f *file) keepAnnotation(annotation object) array {
	isWidget := f.direct(f.dictionary(annotation)["Subtype"]) == name("Widget")
	for {
		at, isReference := annotation.(reference)
		d := f.dictionary(at)
		if !isReference || d == nil || f.kept[at] {
			return nil
		}
		f.kept[at] = true
		if f.dictionary(d["V"]) != nil {
			delete(d, "V") // a signature, which is of the whole file
		}
		switch {
		case !isWidget:
			return nil
		case f.dictionary(d["Parent"]) == nil:
			return array{at}
		}
		annotation = d["Parent"]
	}
}

// leaves returns the keys and the values of a tree of names or of numbers, in turn.
func (f *file) leaves(root object, key name) (pairs array) {
	seen := map[reference]bool{}
	var visit func(node object, depth int)
	visit = func(node object, depth int) {
		if at, isReference := node.(reference); isReference {
			if seen[at] {
				return
			}
			seen[at] = true
		}
		own := f.list(f.dictionary(node)[key])
		pairs = append(pairs, own[:len(own)&^1]...)
		for _, kid := range f.list(f.dictionary(node)["Kids"]) {
			if depth < maxTreeDepth {
				visit(kid, depth+1)
			}
		}
	}
	visit(root, 0)
	return pairs
}

func (f *file) namedPlaces(catalog dictionary) map[string]object {
	places := map[string]object{}
	for key, place := range f.dictionary(catalog["Dests"]) {
		places[string(key)] = place
	}
	for pair := range slices.Chunk(f.leaves(f.dictionary(catalog["Names"])["Dests"], "Names"), 2) {
		places[spelling(f.direct(pair[0]))] = pair[1]
	}
	return places
}

// keepLink makes a link to a page of the cut name that page outright. Any other link within the document leads nowhere.
func (f *file) keepLink(annotation dictionary, places map[string]object) {
	place := f.direct(annotation["Dest"])
	if action := f.dictionary(annotation["A"]); f.direct(action["S"]) == name("GoTo") {
		place = f.direct(action["D"])
	}
	if named := spelling(place); named != "" {
		place = f.direct(places[named])
	}
	if wrapped, isWrapped := place.(dictionary); isWrapped {
		place = f.direct(wrapped["D"])
	}
	delete(annotation, "Dest")
	if explicit, _ := place.(array); len(explicit) > 0 && f.isKept(explicit[0]) {
		annotation["Dest"] = explicit
	}
}

func (f *file) isKept(o object) bool {
	at, _ := o.(reference)
	return f.kept[at]
}

// labelsOf gives each page a range of labels to itself, which starts at the number that it had.
func (f *file) labelsOf(tree object, indices []int) (labels array) {
	ranges := f.leaves(tree, "Nums")
	if len(ranges) == 0 {
		return nil
	}
	start, style := 0, dictionary{"S": name("D")}
	for i, index := range indices {
		for ; len(ranges) > 0 && f.integer(ranges[0], 0) <= index; ranges = ranges[2:] {
			start, style = f.integer(ranges[0], 0), f.dictionary(ranges[1])
		}
		label := pick(style, "S", "P")
		label["St"] = numeral(f.integer(style["St"], 1) + index - start)
		labels = append(labels, numeral(i), label)
	}
	return labels
}

// usedLayers copies the settings of the layers without those that no page of the cut uses, and without groups that are left empty.
func (f *file) usedLayers(o object, isUsed func(reference) bool, depth int) (kept object, hasLayer bool) {
	if at, isReference := o.(reference); isReference && f.dictionary(at)["Type"] == name("OCG") {
		if isUsed(at) {
			return at, true
		}
		return nil, false
	}
	f.steps++
	if depth > maxTreeDepth || f.steps > maxPages {
		return nil, false // the settings go round
	}
	switch o := f.direct(o).(type) {
	case array:
		list := array{}
		for _, item := range o {
			inner, has := f.usedLayers(item, isUsed, depth+1)
			_, isGroup := inner.(array)
			if inner != nil && (has || !isGroup) {
				list = append(list, inner)
			}
			hasLayer = hasLayer || has
		}
		return list, hasLayer
	case dictionary:
		d := dictionary{}
		for key, value := range o {
			d[key], _ = f.usedLayers(value, isUsed, depth+1)
		}
		return d, true
	default:
		return o, false
	}
}
