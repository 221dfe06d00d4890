package wrap

import (
	"bytes"
	"context"
	"io"

	"github.com/sheaf/sheaf/internal/decode/locate"
	"github.com/sheaf/sheaf/internal/work"
	"github.com/sheaf/sheaf/internal/wrap/exe"
	"github.com/sheaf/sheaf/internal/wrap/htmlfile"
	"github.com/sheaf/sheaf/internal/wrap/sections"
	"github.com/sheaf/sheaf/internal/wrap/sshsig"
)

// inertRest comes before the signature of an HTML file. No tag can end this element, so whatever takes the place of the
// signature, which cannot cover itself, is no script.
const inertRest = "<plaintext hidden>"

// sealer returns the signature for a file with this digest, or nil to leave the file without one.
type sealer func(digest []byte) ([]byte, error)

// sealer returns nil for an output that is not to be signed.
func (o Output) sealer() sealer {
	if o.Signer == nil {
		return nil
	}
	return func(digest []byte) ([]byte, error) { return sshsig.Sign(o.Signer, digest) }
}

// sign returns the signature of all that will come before it in the file, or nil.
func (o Output) sign(ctx context.Context, p parts, whole *io.SectionReader) ([]byte, error) {
	if p.seal == nil {
		return nil, nil
	}
	digest := sshsig.NewHash()
	covered, standIn := io.Writer(digest), []byte{}
	if o.IsExecutable() {
		// Its headers count the signature's size, and the ad-hoc signature of macOS follows.
		covered, standIn = &prefixWriter{digest, p.start + whole.Size()}, make([]byte, locate.SignatureSize)
	}
	if err := o.writeSigned(work.NewWriter(ctx, covered), p.head, whole, standIn); err != nil {
		return nil, err
	}
	return p.seal(digest.Sum(nil))
}

func (o Output) writeSigned(w io.Writer, head []byte, whole *io.SectionReader, signature []byte) error {
	if o.Target != HTML {
		return o.writeFile(w, head, sections.Join(whole, sections.Of(signature)), exe.WriteUnsummed)
	}
	if err := htmlfile.Write(w, head, whole); err != nil {
		return err
	}
	_, err := w.Write(append([]byte(inertRest), signature...))
	return err
}

// prefixWriter passes on only the first bytes.
type prefixWriter struct {
	w    io.Writer
	left int64
}

func (p *prefixWriter) Write(b []byte) (int, error) {
	n, err := p.w.Write(b[:min(int64(len(b)), p.left)])
	p.left -= int64(n)
	return len(b), err
}

// survivingSignature returns a sealer that gives a repaired file the signature of the damaged one, if that is whole.
// Recovery data cannot guard it, because it covers the recovery data.
func survivingSignature(damaged *io.SectionReader) sealer {
	// The header that says where it is may be lost. What follows it is Authenticode, or a hash for each page on macOS.
	tail := make([]byte, min(damaged.Size(), damaged.Size()/100+1<<20, 32<<20))
	_, _ = damaged.ReadAt(tail, damaged.Size()-int64(len(tail))) // What cannot be read is lost.
	start := bytes.LastIndex(tail, []byte(locate.SignatureEnd)) + len(locate.SignatureEnd) - locate.SignatureSize
	if start < 0 {
		return nil
	}
	text := bytes.Clone(tail[start:][:locate.SignatureSize])
	s, ok := sshsig.Parse(text)
	if !ok {
		return nil
	}
	return func(digest []byte) ([]byte, error) {
		if !s.IsOf(digest) {
			return nil, nil
		}
		return text, nil
	}
}
