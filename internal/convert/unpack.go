// Package convert takes files in from zip and tar archives, and writes them out as such.
package convert

import (
	"bufio"
	"context"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"slices"
	"strings"

	"golang.org/x/text/encoding"

	"github.com/sheaf/sheaf/internal/decode/container"
	"github.com/sheaf/sheaf/internal/encode/paging"
	"github.com/sheaf/sheaf/internal/scratch"
	"github.com/sheaf/sheaf/internal/work"
)

const (
	bufferSize    = 256 << 10
	impliedFolder = fs.ModeDir | 0o755
	// maxLayers is how many compressors a file may have been put through, as when a server compresses a .tar.gz again.
	maxLayers = 4
)

// Options adjust Unpack.
type Options struct {
	// Encoding, if it is set, names the charset of names that are not UTF-8.
	Encoding string
	// Notice is told of whatever is not taken as it stands.
	Notice func(string)
}

// unpacker grows a Tree.
type unpacker struct {
	Options
	ctx     context.Context
	charset encoding.Encoding // that Encoding names, or nil
	tree    *Tree
	spool   *bufio.Writer
	buffer  []byte
	// spooled bytes are in the temporary file, which has room for so many in all.
	spooled, room int64

	names, nameBytes int64
	sawAbsolute      bool
	noticed          map[string]bool
}

// Unpack reads and verifies a whole zip or tar file, which it tells by its bytes.
// A member that has no place in a tree of files is an error.
func Unpack(ctx context.Context, r io.Reader, options Options) (*Tree, error) {
	spool, err := scratch.New()
	if err != nil {
		return nil, err
	}
	u := &unpacker{
		Options: options, ctx: ctx, charset: paging.Legacy(options.Encoding), noticed: map[string]bool{},
		spool: bufio.NewWriterSize(spool, bufferSize), buffer: make([]byte, bufferSize/4), room: temporaryRoom(),
		tree: &Tree{root: &node{name: ".", mode: impliedFolder, children: map[string]*node{}}, spool: spool},
	}
	if err = u.read(r, 0); err == nil {
		err = u.spool.Flush()
	}
	if err != nil {
		return nil, errors.Join(explainEnd(err), spool.Close())
	}
	return u.tree, nil
}

// read is given what is inside so many layers of compression.
func (u *unpacker) read(r io.Reader, layers int) error {
	in := bufio.NewReaderSize(&stickyReader{reader: work.Reader(u.ctx, r)}, bufferSize)
	head, err := in.Peek(bufferSize)
	if err != nil && !errors.Is(err, io.EOF) && !startsNoStream(err) {
		return err
	}
	isEmptyTar := err != nil && len(head) >= tarBlock && isZeros(head)
	if isTarHeader(head) || isEmptyTar {
		return u.readTar(in)
	}
	if compressor := findCompressor(head); compressor != nil && layers < maxLayers {
		plain, err := compressor.open(in)
		if err != nil {
			return err
		}
		return u.read(plain, layers+1)
	}
	// Anything may go before a zip file, so only its end can rule one out. That is not worth decompressing all the rest.
	isZip, unknown := startsAsZip(head), unknownFormat(head)
	if layers > 0 && !isZip {
		return unknown
	}
	if err = u.readZip(r, in); errors.Is(err, errNoZipEnd) && !isZip {
		return unknown
	}
	return err
}

func (u *unpacker) noticeOnce(message string) {
	if !u.noticed[message] {
		u.noticed[message] = true
		u.Notice(message)
	}
}

func explainEnd(err error) error {
	if errors.Is(err, io.ErrUnexpectedEOF) {
		return fmt.Errorf("it is cut short: %w", err)
	}
	return err
}

// stickyReader repeats its error, which a bufio.Reader reports only once.
type stickyReader struct {
	reader io.Reader
	err    error
}

func (s *stickyReader) Read(p []byte) (n int, _ error) {
	if s.err == nil {
		n, s.err = s.reader.Read(p)
	}
	return n, s.err
}

// store keeps the contents of a regular file, which its header says are of that size.
func (u *unpacker) store(n *node, contents io.Reader, size int64) (err error) {
	if err := u.checkRoom(size); err != nil {
		return err
	}
	n.offset = u.spooled
	// Left to its own ReadFrom, an empty bufio.Writer would pass each small file straight to the system.
	n.size, err = io.CopyBuffer(struct{ io.Writer }{u.spool}, work.Reader(u.ctx, contents), u.buffer)
	u.spooled += n.size
	return err
}

// elements splits a member's name, without the parts that say nothing.
func elements(name string) ([]string, error) {
	if len(name) > container.MaxName {
		return nil, fmt.Errorf("its name is longer than %d bytes", container.MaxName)
	}
	path := slices.DeleteFunc(strings.Split(name, "/"), func(e string) bool { return e == "" || e == "." })
	if slices.Contains(path, "..") || strings.Contains(name, "\x00") {
		return nil, errors.New("its name could lead out of the folder that it is extracted to")
	}
	return path, nil
}

// add puts a member in its place. As with tar, a later member replaces an earlier one.
func (u *unpacker) add(name string, n *node) error {
	path, err := elements(name)
	if err != nil {
		return err
	}
	if n.isLink() && (n.target == "" || len(n.target) > container.MaxName || strings.Contains(n.target, "\x00")) {
		return errors.New("it is a link with an impossible target")
	}
	if len(path) == 0 {
		if !n.IsDir() {
			return errors.New("it has no name")
		}
		return nil
	}
	if name[0] == '/' && !u.sawAbsolute {
		u.sawAbsolute = true
		u.Notice(fmt.Sprintf("taking the leading slash off %q, and off any other name", name))
	}
	parent, last := u.tree.root, len(path)-1
	for i, element := range path[:last] {
		if parent.children[element] == nil {
			if err := u.attach(parent, element, &node{mode: impliedFolder, modified: n.modified}); err != nil {
				return err
			}
		}
		parent = parent.children[element]
		if !parent.IsDir() {
			return fmt.Errorf("it lies inside %q, which is not a folder", strings.Join(path[:i+1], "/"))
		}
	}
	switch earlier := parent.children[path[last]]; {
	case earlier == nil:
	case earlier.IsDir() && n.IsDir():
		earlier.mode, earlier.modified = n.mode, n.modified
		return nil
	case len(earlier.children) > 0:
		return errors.New("a folder has the same name")
	case earlier.mode != n.mode || earlier.offset != n.offset || earlier.size != n.size || earlier.target != n.target:
		u.Notice(fmt.Sprintf("%q occurs more than once, and the last one is taken", name))
	}
	return u.attach(parent, path[last], n)
}

func (u *unpacker) attach(parent *node, name string, n *node) error {
	u.names++
	u.nameBytes += int64(len(name) + len(n.target))
	if err := checkNames(u.names, u.nameBytes); err != nil {
		return err
	}
	// A copy lets go of the header that the name is a part of.
	n.name, n.target, n.parent = strings.Clone(name), strings.Clone(n.target), parent
	if n.IsDir() {
		n.children = map[string]*node{}
	}
	parent.children[n.name] = n
	return nil
}

func memberError(name string, err error) error { return fmt.Errorf("member %.200q: %w", name, err) }
