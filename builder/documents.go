package builder

import (
	"cmp"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"
	"sync"

	"github.com/sheaf/sheaf/internal/decode/container"
	"github.com/sheaf/sheaf/internal/document"
	"github.com/sheaf/sheaf/internal/document/epub"
	"github.com/sheaf/sheaf/internal/document/pdf"
	"github.com/sheaf/sheaf/internal/encode/paging"
)

// maxPageText is the most that is kept of a page or a chapter. Two pieces in a row hold over 64 KiB,
// so this much fits in the pieces that each has.
const maxPageText = (container.PiecesPerDocumentPage - 2) * 32 << 10

// documentJob is a PDF or an EPUB that lacks a view, with its copies.
type documentJob struct {
	copies                 []*file
	wantsText, wantsBook   bool
	textPages, bookOutline []stretch
	// problem follows the document's name in a warning.
	problem string
}

// stretch is some text in build.documents.
type stretch struct{ offset, size int64 }

// addDocumentViews keeps the text of each PDF and EPUB for search, and the outline of each EPUB for the web reader.
// A document that cannot be read is named, and packed like any other file.
func (b *build) addDocumentViews(ctx context.Context) error {
	jobs := b.documentJobs()
	var spooling sync.Mutex
	keep := func(texts ...string) (kept []stretch, err error) {
		spooling.Lock()
		defer spooling.Unlock()
		for i := 0; i < len(texts) && err == nil; i++ {
			kept = append(kept, stretch{b.documents.size, int64(len(texts[i]))})
			_, err = io.WriteString(&b.documents, texts[i])
		}
		return kept, err
	}
	err := inParallel(ctx, pdf.Workers(), len(jobs), func() func(int) error {
		return func(i int) error {
			return b.withDocument(jobs[i].copies[0], func(r io.ReaderAt) error { return jobs[i].read(ctx, r, keep) })
		}
	})
	if err != nil {
		return err
	}
	for _, job := range jobs {
		for i := 0; i < len(job.copies) && job.problem != ""; i++ {
			b.warn("%s: %s", job.copies[i].Name, job.problem)
		}
		b.addView(container.TextViewPrefix, job.copies, job.textPages)
		b.addView(container.BookViewPrefix, job.copies, job.bookOutline)
	}
	sortFiles(b.files)
	return nil
}

func (b *build) documentJobs() (jobs []*documentJob) {
	views := map[string]bool{}
	for _, f := range b.files {
		if f.IsView() {
			views[f.Name] = true
		}
	}
	type identity struct {
		content                      *file
		isBook, wantsText, wantsBook bool
	}
	firsts := map[identity]*documentJob{}
	for _, f := range b.files {
		if f.read == nil || f.IsView() || !document.Is(f.Name) || len(container.TextViewPrefix+f.Name) > container.MaxName {
			continue
		}
		id := identity{content: cmp.Or(f.twin, f), isBook: epub.Is(f.Name)}
		id.wantsText = (b.searchable || f.lostText) && !views[container.TextViewPrefix+f.Name]
		id.wantsBook = b.Target == HTML && id.isBook && !views[container.BookViewPrefix+f.Name]
		if !id.wantsText && !id.wantsBook {
			continue
		}
		if firsts[id] == nil {
			firsts[id] = &documentJob{wantsText: id.wantsText, wantsBook: id.wantsBook}
			jobs = append(jobs, firsts[id])
		}
		firsts[id].copies = append(firsts[id].copies, f)
	}
	return jobs
}

// withDocument opens a file for reading in any order. One that is in an archive is copied first,
// since each step backwards would decode a chunk again.
func (b *build) withDocument(f *file, use func(io.ReaderAt) error) (err error) {
	if f.open != nil {
		if opened, err := f.access(); !errors.Is(err, errCannotSeek) {
			if err != nil {
				return err
			}
			defer opened.close()
			return use(opened)
		}
	}
	held := spool{folder: b.TempDir}
	defer func() { err = errors.Join(err, held.close()) }()
	err = f.read(func(r io.Reader) error {
		_, err := io.Copy(&held, r)
		return err
	})
	if err != nil {
		return err
	}
	return use(held.reader())
}

// read fails only if the work is to stop. What is wrong with the document goes in job.problem.
func (job *documentJob) read(ctx context.Context, r io.ReaderAt, keep func(...string) ([]stretch, error)) error {
	f := job.copies[0]
	if job.wantsBook {
		book, err := epub.Open(r, f.size)
		if err != nil {
			job.problem = fmt.Sprintf("cannot be shown as a book or searched, because %v", err)
			return nil
		}
		outline, err := json.Marshal(book)
		if err != nil {
			return err
		}
		if job.bookOutline, err = keep(string(outline) + "\n"); err != nil {
			return err
		}
	}
	if !job.wantsText {
		return nil
	}
	pages, err := document.Text(ctx, f.Name, r, f.size)
	if err != nil {
		job.problem = fmt.Sprintf("cannot be searched, because %v", err)
		return ctx.Err()
	}
	for i, text := range pages {
		if len(text) > maxPageText {
			pages[i] = strings.ToValidUTF8(text[:maxPageText-1], "") + "\n"
			job.problem = fmt.Sprintf("only the first %d KiB of a page or a chapter can be searched", maxPageText>>10)
		}
	}
	job.textPages, err = keep(pages...)
	return err
}

// addView gives each of some equal documents a view with these pages, if there are any.
func (b *build) addView(prefix string, copies []*file, pages []stretch) {
	if len(pages) == 0 {
		return
	}
	view := &file{Entry: container.Entry{Name: prefix + copies[0].Name}, class: prose}
	for _, p := range pages {
		view.size += p.size
	}
	view.pages = func(visit func(page) error) error {
		for i, text := range pages {
			r := io.NewSectionReader(b.documents.reader(), text.offset, text.size)
			err := splitPages(r, paging.Kind{Text: true, AsIs: true}, func(p page) error {
				p.number += container.FirstPieceNumber(i+1) - 1
				return visit(p)
			})
			if err != nil {
				return err
			}
		}
		return nil
	}
	b.files = append(b.files, view)
	for _, other := range copies[1:] {
		b.files = append(b.files, &file{Entry: container.Entry{Name: prefix + other.Name}, size: view.size, twin: view})
	}
}

// keptViews returns those of a source's views that a clone has a use for.
func (b *build) keptViews(views []container.Entry) []container.Entry {
	return slices.DeleteFunc(views, func(view container.Entry) bool {
		if view.TextViewOf() != "" {
			return b.Searchable != nil && !*b.Searchable
		}
		return b.Target != HTML
	})
}
