package server

import (
	"cmp"
	"context"
	"crypto/sha256"
	"errors"
	"io"
	"io/fs"
	"net/http"
	"path"
	"strings"

	"github.com/sheaf/sheaf/builder"
	"github.com/sheaf/sheaf/internal/archive"
	"github.com/sheaf/sheaf/internal/archive/selection"
	"github.com/sheaf/sheaf/internal/convert"
	"github.com/sheaf/sheaf/internal/scratch"
)

// zipTarget is no target of the builder's: it is a clone, exported.
const zipTarget builder.Target = "zip"

type target struct {
	Name      builder.Target
	Label     string
	extension string
}

var targets = []target{
	{builder.HTML, "HTML page", ".html"},
	{zipTarget, "Zip file", ".zip"},
	{builder.WindowsAMD64, "Windows program", ".exe"},
	{builder.DarwinARM64, "macOS program, Apple silicon", ""},
	{builder.DarwinAMD64, "macOS program, Intel", ""},
	{builder.LinuxAMD64, "Linux program, x86-64", ""},
	{builder.LinuxARM64, "Linux program, ARM", ""},
	{builder.Bare, "Bare archive", ".sheaf"},
}

// smallClone is the most that waits in memory. It is low because any number of clients may be slow.
const smallClone = 256 << 10

// serveChoice sends the clone that a form asks for, or its size, or a preview of it.
func (h *handler) serveChoice(w http.ResponseWriter, r *http.Request, s *site, action string) error {
	if err := allowMethods(w, r, http.MethodPost); err != nil {
		return err
	}
	// A packed page counts as another site because of its sandbox, or as the same site if its host is under this one.
	if from := r.Header.Get("Sec-Fetch-Site"); from == "cross-site" || from == "same-site" && h.OwnOrigins {
		return refuse(http.StatusForbidden, "another page cannot ask for a clone: use the picker")
	}
	if err := parseForm(r); err != nil {
		return err
	}
	if action == "preview" {
		return h.showPreview(w, r, s)
	}
	asked, err := s.readOrder(r)
	if err != nil {
		return err
	}
	if action == "size" {
		size, err := h.clone(r.Context(), io.Discard, s, asked)
		if err != nil {
			return err
		}
		return sendJSON(w, map[string]any{"bytes": size, "text": sizeText(size)})
	}
	// The clone waits here, so that a slow client holds no turn, and no more memory than a small clone takes.
	held := scratch.Buffer{InMemory: smallClone}
	defer held.Close() //nolint:errcheck // it has been sent, or the request has failed
	sum := sha256.New()
	_, err = h.clone(r.Context(), io.MultiWriter(&held, sum), s, asked)
	if err != nil {
		return err
	}
	attach(w, cloneName(s.name, asked.CloneOptions))
	return h.serveContent(w, r, etagOfSum(sum), held.Reader())
}

func (h *handler) clone(ctx context.Context, w io.Writer, s *site, o *order) (size int64, err error) {
	err = h.clones.pass(ctx, func() error {
		if s.chosenSize(o.request) > h.MaxCloneSize {
			return refuse(http.StatusRequestEntityTooLarge,
				"a clone holds at most %s of files: choose fewer, or download the whole archive", sizeText(h.MaxCloneSize))
		}
		if o.Target == zipTarget {
			size, err = s.zip(ctx, w, o.CloneOptions)
			return err
		}
		summary, err := builder.Clone(ctx, w, s.public, o.CloneOptions)
		size = summary.Written
		return err
	})
	switch {
	case errors.Is(err, builder.ErrOptions):
		err = refusal{http.StatusBadRequest, err}
	case errors.Is(err, fs.ErrNotExist):
		err = refusal{http.StatusNotFound, err}
	}
	return size, err
}

// zip writes the files of a clone as a zip file, so that the two never differ.
func (s *site) zip(ctx context.Context, w io.Writer, o builder.CloneOptions) (size int64, err error) {
	var bare, zipped scratch.Buffer
	defer func() { err = errors.Join(err, bare.Close(), zipped.Close()) }()
	o.Target, o.Level, o.Searchable, o.Decrypt = builder.Bare, builder.Fast, new(false), true
	if _, err := builder.Clone(ctx, &bare, s.public, o); err != nil {
		return 0, err
	}
	clone, err := archive.Open(bare.Reader(), bare.Size())
	if err != nil {
		return 0, err
	}
	if err := convert.Export(ctx, &zipped, "zip", clone, func(_, _ int64) {}, func(string) {}); err != nil {
		return 0, err
	}
	return io.Copy(w, zipped.Reader())
}

// chosenSize is what a clone would extract to, if no PDF were cut. It leaves a wrong choice for the builder to refuse.
func (s *site) chosenSize(r selection.Request) (size int64) {
	chosen, _ := selection.ForClone(s.archive, r)
	for _, e := range chosen.Entries {
		size += e.Size
	}
	return size
}

// cloneName is the archive's name, joined with that of the file if only one was chosen.
func cloneName(archiveName string, o builder.CloneOptions) string {
	stem := func(name string) string { return strings.TrimSuffix(path.Base(name), path.Ext(name)) }
	part := "part"
	if len(o.Names) == 1 && !strings.ContainsAny(o.Names[0], `*?[{\`) {
		part = cmp.Or(stem(o.Names[0]), part)
	}
	name := stem(archiveName) + "-" + part
	for _, t := range targets {
		if t.Name == o.Target {
			name += t.extension
		}
	}
	return name
}
