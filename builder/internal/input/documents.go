package input

import (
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
	"github.com/sheaf/sheaf/internal/document/epub"
	"github.com/sheaf/sheaf/internal/document/pdf"
	"github.com/sheaf/sheaf/internal/encode/paging"
	"github.com/sheaf/sheaf/internal/scratch"
	"github.com/sheaf/sheaf/internal/work"
)

// maxPageText is the most that is kept of a page or a chapter. Two pieces in a row hold over 64 KiB,
// so this much fits in the pieces that each has.
const maxPageText = (container.PiecesPerDocumentPage - 2) * 32 << 10

// documentJob is a PDF or an EPUB that lacks a view, with its copies.
type documentJob struct {
	copies                 []*File
	wantsText, wantsBook   bool
	textPages, bookOutline []stretch
	// problem follows the document's name in a warning.
	problem string
}

// stretch is some text in the store.
type stretch struct{ offset, size int64 }

// documentViews returns the text of each PDF and EPUB for search, and the outline of each EPUB for the web reader.
// A document that cannot be read is named, and packed like any other file.
func documentViews(ctx context.Context, files Files, options ViewOptions) (views []File, err error) {
	jobs, store := documentJobs(files, options), options.Store
	var storing sync.Mutex
	keep := func(texts ...string) (kept []stretch, err error) {
		storing.Lock()
		defer storing.Unlock()
		for i := 0; i < len(texts) && err == nil; i++ {
			kept = append(kept, stretch{store.Size(), int64(len(texts[i]))})
			_, err = io.WriteString(store, texts[i])
		}
		return kept, err
	}
	err = work.Each(ctx, pdf.Workers(), len(jobs), func(i int) error {
		return jobs[i].copies[0].withDocument(store.Folder, func(r io.ReaderAt) error { return jobs[i].read(ctx, r, keep) })
	})
	if err != nil {
		return nil, err
	}
	for _, job := range jobs {
		for i := 0; i < len(job.copies) && job.problem != ""; i++ {
			options.Warn.Say("%s: %s", job.copies[i].Name, job.problem)
		}
		views = appendViews(views, container.TextViewPrefix, job.copies, documentText{store.Reader(), job.textPages})
		views = appendViews(views, container.BookViewPrefix, job.copies, documentText{store.Reader(), job.bookOutline})
	}
	return views, nil
}

func documentJobs(files Files, options ViewOptions) (jobs []*documentJob) {
	type identity struct {
		content                      string
		isBook, wantsText, wantsBook bool
	}
	firsts := map[identity]*documentJob{}
	for i := range files {
		f := &files[i]
		if f.Bytes == nil || f.IsView() || !document.Is(f.Name) || len(container.TextViewPrefix+f.Name) > container.MaxName {
			continue
		}
		id := identity{content: cmp.Or(f.Twin, f.Name), isBook: epub.Is(f.Name)}
		id.wantsText = options.Searchable(f.Name) && files.Find(container.TextViewPrefix+f.Name) == nil
		id.wantsBook = options.ForReader && id.isBook && files.Find(container.BookViewPrefix+f.Name) == nil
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

// read fails only if the work is to stop. What is wrong with the document goes in job.problem.
func (job *documentJob) read(ctx context.Context, r io.ReaderAt, keep func(...string) ([]stretch, error)) error {
	f := job.copies[0]
	if job.wantsBook {
		book, err := epub.Open(r, f.Size)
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
	pages, err := document.Text(ctx, f.Name, r, f.Size)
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
