package input

import (
	"bytes"
	"cmp"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"strings"
	"sync"

	"github.com/sheaf/sheaf/internal/decode/container"
	"github.com/sheaf/sheaf/internal/document"
	"github.com/sheaf/sheaf/internal/document/book"
	"github.com/sheaf/sheaf/internal/document/csv"
	"github.com/sheaf/sheaf/internal/document/kind"
	"github.com/sheaf/sheaf/internal/document/pdf"
	"github.com/sheaf/sheaf/internal/encode/paging"
	"github.com/sheaf/sheaf/internal/scratch"
	"github.com/sheaf/sheaf/internal/work"
)

// maxPageText is the most that is kept of a page or a chapter. Two pieces in a row hold over 64 KiB,
// so this much fits in the pieces that each has.
const maxPageText = (container.PiecesPerDocumentPage - 2) * 32 << 10

// wants says which views a document lacks.
type wants struct {
	// text is that for search with what is noted about it, and book the outline with the rendering.
	text, book bool
	// wasTried says that the source of a clone has read the document, and named it if that failed.
	wasTried bool
}

// documentJob is a document that lacks a view, with its copies.
type documentJob struct {
	wants
	copies []*File
	// made has the pages of each new view, by its prefix.
	made map[string][]stretch
	// problem follows the document's name in a warning.
	problem string
}

// stretch is some text in the store.
type stretch struct{ offset, size int64 }

// documentViews returns the text of each document for search, and its outline and rendering for the web reader.
// A document that cannot be read is named, and packed like any other file.
func documentViews(ctx context.Context, files Files, options ViewOptions) (views []File, err error) {
	jobs, store := documentJobs(files, options), options.Store
	var storing sync.Mutex
	err = work.Each(ctx, pdf.Workers(), len(jobs), func(i int) error {
		made, err := jobs[i].read(ctx, store.Folder)
		storing.Lock()
		defer storing.Unlock()
		for prefix, pages := range made {
			for j := 0; j < len(pages) && err == nil; j++ {
				jobs[i].made[prefix] = append(jobs[i].made[prefix], stretch{store.Size(), int64(len(pages[j]))})
				_, err = io.WriteString(store, pages[j])
			}
		}
		return err
	})
	if err != nil {
		return nil, err
	}
	for _, job := range jobs {
		for i := 0; i < len(job.copies) && job.problem != "" && !job.wasTried; i++ {
			options.Warn.Say("%s: %s", job.copies[i].Name, job.problem)
		}
		for _, prefix := range container.ViewPrefixes() {
			views = appendViews(views, prefix, job.copies, documentText{store.Reader(), job.made[prefix]})
		}
	}
	return views, nil
}

func documentJobs(files Files, options ViewOptions) (jobs []*documentJob) {
	type identity struct {
		content string
		kind    kind.Kind
		wants
	}
	firsts := map[identity]*documentJob{}
	for i := range files {
		f := &files[i]
		if !isDocument(f) {
			continue
		}
		has := func(prefix string) bool { return files.Find(prefix+f.Name) != nil }
		id := identity{content: cmp.Or(f.Twin, f.Name), kind: kind.Of(f.Name)}
		id.wasTried = has(container.AboutViewPrefix)
		id.text = options.Searchable(f.Name) && !has(container.TextViewPrefix) && !id.wasTried
		id.book = options.ForReader && id.kind.IsBook() && !has(container.BookViewPrefix)
		if !id.text && !id.book {
			continue
		}
		if firsts[id] == nil {
			firsts[id] = &documentJob{wants: id.wants, made: map[string][]stretch{}}
			jobs = append(jobs, firsts[id])
		}
		firsts[id].copies = append(firsts[id].copies, f)
	}
	return jobs
}

func isDocument(f *File) bool {
	switch k := kind.Of(f.Name); {
	case f.Bytes == nil || f.IsView() || len(container.AboutViewPrefix+f.Name) > container.MaxName:
		return false
	case k == kind.Foreign:
		return f.Kind == container.Binary // the same endings are used for plain text
	case container.IsSearchedAsSource(f.Name):
		return f.Size > 0
	default:
		return k.IsBook()
	}
}

// withDocument opens a file for reading in any order. One that is in an archive is copied first,
// since each step backwards would decode a chunk again.
func (f *File) withDocument(tempDir string, use func(io.ReaderAt) error) (err error) {
	if _, isArchived := f.Bytes.(archived); !isArchived {
		if o, err := f.open(); !errors.Is(err, errCannotSeek) {
			if err != nil {
				return err
			}
			defer o.close()
			return use(o)
		}
	}
	copied := &scratch.Buffer{Folder: tempDir}
	defer func() { err = errors.Join(err, copied.Close()) }()
	err = f.Bytes.Read(func(r io.Reader) error {
		_, err := io.Copy(copied, r)
		return err
	})
	if err != nil {
		return err
	}
	return use(copied.Reader())
}

// textOf returns all of a text in UTF-8.
func textOf(source Text) (text []byte, err error) {
	err = source.Pages(func(p Page) error {
		text = append(text, p.Text...)
		return nil
	})
	return text, err
}

// read returns the pages of the new views. It fails only if the work is to stop: what is wrong with the document goes in job.problem.
func (job *documentJob) read(ctx context.Context, tempDir string) (made map[string][]string, err error) {
	f := job.copies[0]
	made = map[string][]string{}
	use := func(r io.ReaderAt, size int64) error {
		b, problem := document.Open(ctx, f.Name, r, size)
		var pages []string
		if problem == nil && job.text {
			pages, problem = document.Text(ctx, b)
		}
		job.keepText(made, b, pages, problem)
		if b == nil || !job.book {
			return ctx.Err()
		}
		b.Mend()
		outline, err := json.Marshal(b)
		made[container.BookViewPrefix] = []string{string(outline) + "\n"}
		if len(b.Rendered) > 0 {
			made[container.PagesViewPrefix] = []string{string(b.Rendered)}
		}
		return cmp.Or(ctx.Err(), err)
	}
	// A table does not say what its charset is, but the user may have.
	if kind.Of(f.Name) == kind.CSV && f.Text != nil && f.Size <= csv.MaxSize {
		text, err := textOf(f.Text)
		if err != nil {
			return nil, err
		}
		return made, use(bytes.NewReader(text), int64(len(text)))
	}
	return made, f.withDocument(tempDir, func(r io.ReaderAt) error { return use(r, f.Size) })
}

// keepText adds the text of a document to the new views, or else why it has none.
func (job *documentJob) keepText(made map[string][]string, b *book.Book, pages []string, problem error) {
	f := job.copies[0]
	switch {
	case problem == nil:
	case f.Kind == container.Text && container.IsSearchedAsSource(f.Name):
		job.problem = fmt.Sprintf("is taken as plain text, because %v", problem)
		return
	case job.text:
		job.problem = fmt.Sprintf("cannot be searched, because %v", problem)
	default:
		job.problem = fmt.Sprintf("cannot be read, because %v", problem)
	}
	if !job.text {
		return
	}
	for i, text := range pages {
		if len(text) > maxPageText {
			pages[i] = strings.ToValidUTF8(text[:maxPageText-1], "") + "\n"
			job.problem = fmt.Sprintf("only the first %d KiB of a page or a chapter can be searched", maxPageText>>10)
		}
	}
	made[container.TextViewPrefix], made[container.AboutViewPrefix] = pages, []string{document.About(b, pages, problem)}
}

// appendViews gives each of some equal documents a view with this text, if it has any pages.
func appendViews(views []File, prefix string, copies []*File, text documentText) []File {
	if len(text.pages) == 0 {
		return views
	}
	view := File{Entry: container.Entry{Name: prefix + copies[0].Name}, Text: text}
	for _, p := range text.pages {
		view.Size += p.size
	}
	views = append(views, view)
	for _, other := range copies[1:] {
		views = append(views, File{Entry: container.Entry{Name: prefix + other.Name, Size: view.Size}, Twin: view.Name})
	}
	return views
}

// documentText numbers its pieces by the page of the document that they are from.
type documentText struct {
	store io.ReaderAt
	pages []stretch
}

func (d documentText) Pages(visit func(Page) error) error {
	for i, text := range d.pages {
		err := splitPages(io.NewSectionReader(d.store, text.offset, text.size), paging.Kind{Text: true, AsIs: true}, func(p Page) error {
			p.Number += container.FirstPieceNumber(i+1) - 1
			return visit(p)
		})
		if err != nil {
			return err
		}
	}
	return nil
}
