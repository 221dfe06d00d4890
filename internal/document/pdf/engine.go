// Package pdf takes the text of a PDF, and cuts pages out of one. PDFium does the reading. It runs as WebAssembly, so it
// needs no cgo, sees no file but the one that it is given, and can be stopped.
package pdf

import (
	"bytes"
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"runtime"
	"sync"
	"time"

	"github.com/klippa-app/go-pdfium"
	pdfiumerrors "github.com/klippa-app/go-pdfium/errors"
	"github.com/klippa-app/go-pdfium/references"
	"github.com/klippa-app/go-pdfium/requests"
	"github.com/klippa-app/go-pdfium/webassembly"
	"github.com/tetratelabs/wazero"
	"github.com/tetratelabs/wazero/api"
	"github.com/tetratelabs/wazero/experimental"

	"github.com/sheaf/sheaf/internal/site/resolve"
)

const (
	// maxMemory bounds each instance of PDFium, and maxInstances how many run at a time.
	maxMemory    = 1 << 30
	maxInstances = 4
	wasmPage     = 64 << 10
	// maxSize is what PDFium's 32-bit offsets reach.
	maxSize = 1<<31 - 1
	// headerReach is how much may go before a PDF's header.
	headerReach = 1024
)

// stepLimit is how much processor time PDFium may take to open a file or to read a page, and fileLimit how much for all of a file.
// Tests shorten them.
var stepLimit, fileLimit = 20 * time.Second, 10 * time.Minute

var (
	errLocked  = errors.New("it is locked by a password")
	errDamaged = errors.New("it is damaged")
	errNotPDF  = errors.New("it is not a PDF")
)

// Is reports whether a file's name is that of a PDF.
func Is(name string) bool { return resolve.TypeByName(name) == resolve.PDF }

// Workers returns how many files are worth reading at a time.
func Workers() int { return min(runtime.GOMAXPROCS(0), maxInstances) }

// instances compiles PDFium when it is first needed. That takes seconds, so the result is kept in the user's cache.
// A cache that cannot be written, or is damaged, costs only those seconds.
var instances = sync.OnceValues(func() (pdfium.Pool, error) {
	if folder, err := os.UserCacheDir(); err == nil {
		folder = filepath.Join(folder, "sheaf-pdfium")
		if cache, err := wazero.NewCompilationCacheWithDir(folder); err == nil && dropDamaged(folder) {
			if pool, err := compile(cache); err == nil {
				noteChecksums(folder)
				return pool, nil
			}
			_ = os.RemoveAll(folder) // so that the next run fills it anew
		}
	}
	return compile(nil)
})

func compile(cache wazero.CompilationCache) (pdfium.Pool, error) {
	config := wazero.NewRuntimeConfig().
		WithCoreFeatures(api.CoreFeaturesV2 | experimental.CoreFeaturesExceptionHandling).
		WithMemoryLimitPages(maxMemory / wasmPage).WithCloseOnContextDone(true).WithCompilationCache(cache)
	return webassembly.Init(webassembly.Config{
		Context:  experimental.WithCompilationWorkers(context.Background(), runtime.GOMAXPROCS(0)),
		MaxTotal: Workers(), RuntimeConfig: config, Stdout: io.Discard, Stderr: io.Discard,
		FSConfig: wazero.NewFSConfig(), // or else it would see the whole disk
	})
}

// document is a PDF that is open in an instance of its own, so that no file can affect how another is read.
type document struct {
	pdfium.Pdfium
	handle references.FPDF_DOCUMENT
	pages  int
	// spans are the texts that have been taken out of its marks.
	spans []string
	// watchdog stops the instance unless it is reset.
	watchdog *patience
	// form is opened when a page has a field. See survey for redrawsFields.
	form          references.FPDF_FORMHANDLE
	redrawsFields bool
}

func (d *document) nextStep() { d.watchdog.reset(stepLimit) }

// withDocument opens a PDF for as long as use runs, unless a step takes too long or ctx ends.
func withDocument(ctx context.Context, r io.ReaderAt, size int64, use func(*document) error) error {
	if err := checkHeader(r, size); err != nil {
		return err
	}
	pool, err := instances()
	if err != nil {
		return fmt.Errorf("starting PDFium: %w", err)
	}
	instance, err := pool.GetInstanceWithContext(ctx)
	if err != nil {
		return cmp.Or(context.Cause(ctx), err)
	}
	ctx, watchdog := withPatience(ctx, stepLimit, fmt.Errorf("PDFium took over %v for a page of it", stepLimit))
	defer watchdog.stop(nil)
	d := &document{Pdfium: instance, watchdog: watchdog}

	spare := context.AfterFunc(ctx, func() { _ = instance.Kill() }) // it has no more to say than the cause does
	if err = d.open(r, size); err == nil {
		err = use(d)
	}
	if !spare() {
		return context.Cause(ctx)
	}
	_ = instance.Close() // its memory goes whatever state it is in
	return err
}

func checkHeader(r io.ReaderAt, size int64) error {
	if size > maxSize {
		return errors.New("it is over 2 GiB")
	}
	head := make([]byte, min(size, headerReach))
	if _, err := r.ReadAt(head, 0); err != nil && !errors.Is(err, io.EOF) {
		return err
	}
	if !bytes.Contains(head, []byte("%PDF-")) {
		return errNotPDF
	}
	return nil
}

func (d *document) open(r io.ReaderAt, size int64) error {
	opened, err := d.OpenDocument(&requests.OpenDocument{FileReader: io.NewSectionReader(r, 0, size), FileReaderSize: size})
	if errors.Is(err, pdfiumerrors.ErrPassword) || errors.Is(err, pdfiumerrors.ErrSecurity) {
		return errLocked
	}
	if err != nil {
		return errDamaged
	}
	count, err := d.FPDF_GetPageCount(&requests.FPDF_GetPageCount{Document: opened.Document})
	if err != nil || count.PageCount <= 0 || count.PageCount > maxPages {
		return errDamaged
	}
	d.handle, d.pages = opened.Document, count.PageCount
	return nil
}

// CountPages returns how many pages a PDF has.
func CountPages(ctx context.Context, r io.ReaderAt, size int64) (pages int, err error) {
	err = withDocument(ctx, r, size, func(d *document) error {
		pages = d.pages
		return nil
	})
	return pages, err
}
