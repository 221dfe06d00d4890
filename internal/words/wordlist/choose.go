package wordlist

import (
	"errors"
	"fmt"
	"io/fs"

	"github.com/sheaf/sheaf/internal/archive"
	"github.com/sheaf/sheaf/internal/decode/container"
	"github.com/sheaf/sheaf/internal/encode/listenc"
)

// The errors of Choose, when it has no name to go by.
var (
	ErrNoList    = errors.New("the archive holds no sorted list")
	ErrManyLists = errors.New("the archive holds more than one list")
)

// Choose returns the list of this name. Without a name it returns the only file in the list codec, or else the only list.
func Choose(a *archive.Archive, name string) (chosen *container.Entry, err error) {
	all, err := a.Entries()
	if err != nil {
		return nil, err
	}
	r := container.NewReader(a.Container(), archive.Codecs())
	if name != "" {
		i, found := archive.Find(all, name)
		if !found {
			return nil, &fs.PathError{Op: "edit", Path: name, Err: fs.ErrNotExist}
		}
		ok, err := isList(r, &all[i])
		if !ok && err == nil {
			err = fmt.Errorf("%s: not a sorted list, one entry a line", name)
		}
		return &all[i], err
	}
	chosen, err = only(r, all, isCodedAsList)
	if errors.Is(err, ErrNoList) {
		return only(r, all, isList)
	}
	return chosen, err
}

func only(r *container.Reader, all []container.Entry, fits func(*container.Reader, *container.Entry) (bool, error)) (*container.Entry, error) {
	var chosen *container.Entry
	for _, i := range container.ContentOrder(all) {
		switch ok, err := fits(r, &all[i]); {
		case err != nil:
			return nil, fmt.Errorf("%s: %w", all[i].Name, err)
		case ok && chosen != nil:
			return nil, fmt.Errorf("%w: %s and %s", ErrManyLists, chosen.Name, all[i].Name)
		case ok:
			chosen = &all[i]
		}
	}
	if chosen == nil {
		return nil, ErrNoList
	}
	return chosen, nil
}

// isList reports whether a file is a sorted list, one entry a line: one that is coded as such,
// or one that is too short for that, or that another codec was chosen for.
func isList(r *container.Reader, e *container.Entry) (bool, error) {
	if coded, err := isCodedAsList(r, e); coded || err != nil || !hasText(e) {
		return coded, err
	}
	return startsSorted(r, e)
}

func startsSorted(r *container.Reader, e *container.Entry) (bool, error) {
	page, err := r.Page(&e.Pieces[0])
	return err == nil && listenc.IsSorted([][]byte{page.Text}), err
}

func hasText(e *container.Entry) bool {
	return e.Kind == container.Text && len(e.Pieces) > 0 && !e.IsView()
}

func isCodedAsList(r *container.Reader, e *container.Entry) (bool, error) {
	if !hasText(e) {
		return false, nil
	}
	// A near copy has no codec to go by, and must count as much as the list that it copies.
	if r.IsRecipe(&e.Pieces[0]) {
		return startsSorted(r, e)
	}
	return usesListCodec(r, &e.Pieces[0])
}

func usesListCodec(r *container.Reader, p *container.Piece) (bool, error) {
	d, err := r.ReadDictionary(p)
	return err == nil && d.Type == container.TypeListModel, err
}
