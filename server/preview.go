package server

import (
	"context"
	"errors"
	"io"
	"net/http"
	"net/url"
	"slices"
	"strconv"
	"strings"

	"github.com/sheaf/sheaf/builder"
	"github.com/sheaf/sheaf/internal/archive"
	"github.com/sheaf/sheaf/internal/archive/selection"
	"github.com/sheaf/sheaf/internal/decode/container"
	"github.com/sheaf/sheaf/internal/document/pdf"
	"github.com/sheaf/sheaf/internal/site/choice"
)

// preview says what a download will hold. It is the data of web/preview.html, and the Preview of the scripts.
type preview struct {
	Lines []previewLine `json:"lines"`
	Notes []string      `json:"notes"`
	Size  int64         `json:"size"`
	Name  string        `json:"name"`
	// Problem is why there can be no download. With AboutPages it belongs beside that box.
	Problem    string `json:"problem"`
	AboutPages bool   `json:"aboutPages"`
}

type previewLine struct {
	Index  int          `json:"index"`
	Group  choice.Group `json:"group"`
	Phrase string       `json:"phrase"`
	Value  string       `json:"value"`

	Name, Pick string `json:"-"`
}

func (h *handler) showPreview(w http.ResponseWriter, r *http.Request, s *site) error {
	p := &preview{Lines: []previewLine{}, Notes: []string{}}
	picked := len(r.Form["pick"])
	r.Form["pick"] = slices.DeleteFunc(r.Form["pick"], func(pick string) bool {
		name, _ := url.PathUnescape(pick)
		_, found := archive.Find(s.entries, name)
		return !found
	})
	if len(r.Form["pick"]) < picked {
		p.Notes = append(p.Notes, "Ticks on pages that are no longer in the archive were dropped.")
	}
	asked, err := s.readOrder(r)
	if asked != nil {
		err = h.fillPreview(r.Context(), p, s, asked)
	}
	if refused, ok := errors.AsType[refusal](err); ok && refused.status != http.StatusConflict {
		p.Problem = err.Error()
	} else if err != nil {
		return err
	}
	if r.Header.Get("Accept") == "application/json" {
		return sendJSON(w, p)
	}
	return show(w, r, "preview.html", h.newPreviewPage(r, s, p))
}

func (h *handler) fillPreview(ctx context.Context, p *preview, s *site, o *order) error {
	request := o.request
	request.CountPDF = func(e *container.Entry, _ container.Pages) int { return s.countPDF(ctx, e) }
	var chosen selection.Choice
	err := h.clones.pass(ctx, func() (err error) {
		chosen, err = selection.ForClone(s.archive, request)
		return err
	})
	if err == nil && o.badPages == nil {
		// Only cutting a PDF shows whether it can be cut.
		o.Warn = func(message string) {
			name, _, failed := strings.Cut(message, ": cannot be cut")
			if i, found := s.entries.Index(name); failed && found {
				chosen.Items[i].Fate = choice.Unreadable
			}
		}
		p.Name = display(cloneName(s.name, o.CloneOptions))
		p.Size, err = h.clone(ctx, io.Discard, s, o)
	}
	for i, item := range chosen.Items {
		if e := &s.entries[i]; item.IsListed(s.entries, i) {
			line := previewLine{Index: i, Name: e.Name, Pick: url.PathEscape(e.Name)}
			line.Group, line.Phrase, line.Value = item.Describe()
			p.Lines = append(p.Lines, line)
		}
	}
	switch {
	case s.public.Encrypted() && o.Target == zipTarget:
		p.Notes = append(p.Notes, "The new file will not be encrypted.")
	case s.public.Encrypted():
		p.Notes = append(p.Notes, "The new file is encrypted, and asks for the passphrase of this archive.")
	}
	p.AboutPages = o.badPages != nil || errors.Is(err, selection.ErrNoSuchPages)
	if p.AboutPages {
		return refusal{http.StatusBadRequest, errors.Join(o.badPages, err)}
	}
	return err
}

// countPDF returns how many pages a PDF has, or 0 if it cannot be read.
func (s *site) countPDF(ctx context.Context, e *container.Entry) int {
	if known, found := s.pdfPages.Load(e); found {
		return known.(int)
	}
	count, err := pdf.CountPages(ctx, s.archive.Content(e), e.Size)
	if err != nil {
		return 0
	}
	s.pdfPages.Store(e, count)
	return count
}

type previewPage struct {
	frame
	Preview *preview
	Groups  [choice.ComesAlong + 1][]previewLine
	// Ticks carries the files for whose boxes the page has no room, and Unlisted counts them.
	Ticks, Edition string
	Unlisted       int
	fields
}

func (h *handler) newPreviewPage(r *http.Request, s *site, p *preview) *previewPage {
	page := &previewPage{
		frame: h.frameOf(r, s), Preview: p, Edition: s.edition,
		fields: fields{r.Form.Get("pages"), builder.Target(r.Form.Get("for")), targets},
	}
	var ticks []string
	for _, line := range p.Lines {
		if group := &page.Groups[line.Group]; len(*group) < maxRows {
			*group = append(*group, line)
		} else if line.Group != choice.ComesAlong {
			ticks = append(ticks, strconv.Itoa(line.Index))
		}
	}
	page.Ticks, page.Unlisted = strings.Join(ticks, " "), len(ticks)
	return page
}
