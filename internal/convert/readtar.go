package convert

import (
	"archive/tar"
	"bufio"
	"bytes"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"path"
	"slices"
	"strings"
)

// The kinds of member that package tar has no names for.
const (
	typeGNUDumpFolder   = 'D'
	typeGNUContinued    = 'M'
	typeGNUOldNames     = 'N'
	typeGNUVolumeLabel  = 'V'
	typeSolarisACL      = 'A'
	typeSolarisXattrs   = 'E'
	typeSolarisExtended = 'X'
	typeStarInode       = 'I'
)

// maxExtension bounds what goes before a member to extend its header. Extended attributes can make that megabytes.
const maxExtension = 64 << 20

var errTarHeader = errors.New("the header of a member is damaged")

// tarStream counts what is read, to know where the next block starts.
type tarStream struct {
	in     *bufio.Reader
	offset int64
}

func (s *tarStream) Read(p []byte) (int, error) {
	n, err := s.in.Read(p)
	s.offset += int64(n)
	return n, err
}

// copyPadded reads size bytes, and the rest of the block that they end in.
func (s *tarStream) copyPadded(to io.Writer, size int64) error {
	_, err := io.CopyN(to, s, size)
	if err == nil {
		_, err = io.CopyN(io.Discard, s, tarPadding(s.offset))
	}
	if errors.Is(err, io.EOF) {
		return io.ErrUnexpectedEOF
	}
	return err
}

func (u *unpacker) readTar(in *bufio.Reader) error {
	s := &tarStream{in: in}
	for {
		block, err := in.Peek(tarBlock)
		switch {
		case len(block) == 0 && errors.Is(err, io.EOF):
			u.Notice("it has no end mark, so it may be cut short")
			return nil
		case err != nil && !errors.Is(err, io.EOF):
			return err
		case isZeros(block):
			return u.drain(in)
		}
		if err := u.readTarMember(s); err != nil {
			return err
		}
	}
}

// drain reads from the end mark on, for the compressor's checksum and to tell of members that tar would pass over too.
func (u *unpacker) drain(in *bufio.Reader) error {
	sawMember := false
	for block := make([]byte, tarBlock); ; {
		n, err := io.ReadFull(endsCleanly{in}, block)
		if !sawMember && isTarHeader(block[:n]) {
			sawMember = true
			u.Notice("another tar file follows its end mark, and is left out; tar --ignore-zeros extracts them all")
		}
		if errors.Is(err, errEnd) {
			return nil
		}
		if err != nil {
			return err
		}
	}
}

var errEnd = errors.New("the end of the input")

// endsCleanly keeps io.ReadFull from turning a good end into the error of a stream that is cut short.
type endsCleanly struct{ io.Reader }

func (r endsCleanly) Read(p []byte) (int, error) {
	n, err := r.Reader.Read(p)
	if err != nil && (errors.Is(err, io.EOF) || startsNoStream(err)) {
		err = errEnd
	}
	return n, err
}

// readHeaders returns the next header, after those that extend it, all tidied. It skips what describes no file,
// and returns nil if that was all.
func (u *unpacker) readHeaders(s *tarStream) (headers []byte, err error) {
	for {
		var block, body bytes.Buffer
		if err := s.copyPadded(&block, tarBlock); err != nil {
			return nil, err
		}
		header := block.Bytes()
		if !isTarHeader(header) {
			return nil, errTarHeader
		}
		size := sizeField.number(header)
		switch header[typeAt] {
		case tar.TypeXGlobalHeader, typeGNUVolumeLabel, typeGNUOldNames, typeSolarisACL, typeSolarisXattrs, typeStarInode:
			if err := s.copyPadded(io.Discard, size); err != nil || len(headers) == 0 {
				return nil, err
			}
			continue
		case tar.TypeXHeader, typeSolarisExtended, tar.TypeGNULongName, tar.TypeGNULongLink:
		default:
			tidyHeader(header)
			return append(headers, header...), nil
		}
		if size+int64(len(headers)) > maxExtension {
			return nil, fmt.Errorf("the header of a member is over %d MiB", maxExtension>>20)
		}
		if err := s.copyPadded(&body, size); err != nil {
			return nil, err
		}
		extension := body.Bytes()
		if header[typeAt] == tar.TypeXHeader || header[typeAt] == typeSolarisExtended {
			var whole bool
			extension, whole = tidyRecords(extension)
			if !whole {
				u.noticeOnce("a pax header is malformed, and the rest of it is ignored")
			}
			header[typeAt] = tar.TypeXHeader
			sizeField.set(header, int64(len(extension)))
		}
		tidyHeader(header)
		headers = slices.Concat(headers, header, extension, make([]byte, tarPadding(int64(len(extension)))))
	}
}

func (u *unpacker) readTarMember(s *tarStream) error {
	headers, err := u.readHeaders(s)
	if err != nil || headers == nil {
		return err
	}
	member := tar.NewReader(io.MultiReader(bytes.NewReader(headers), s))
	header, err := member.Next()
	if errors.Is(err, tar.ErrHeader) {
		return errTarHeader
	}
	if err != nil {
		return err
	}
	header.Name, header.Linkname = u.tarName(header.Name), u.tarName(header.Linkname)
	if err := u.addTarMember(header, member); err != nil {
		return memberError(header.Name, err)
	}
	// Pax lets a hard link repeat its file's contents, while old programs state their size and leave them out.
	var repeated int64
	if next, _ := s.in.Peek(tarBlock); header.Typeflag == tar.TypeLink && header.Size > 0 && !isZeros(next) && !isTarHeader(next) {
		repeated = header.Size
	}
	return s.copyPadded(io.Discard, repeated)
}

func (u *unpacker) addTarMember(header *tar.Header, contents io.Reader) error {
	n := &node{mode: header.FileInfo().Mode() & (fs.ModeType | fs.ModePerm), modified: header.ModTime}
	// Before POSIX, only its name told a folder.
	isOldFolder := header.Typeflag == tar.TypeReg && strings.HasSuffix(header.Name, "/")
	switch kind := header.Typeflag; {
	case kind == typeGNUDumpFolder || isOldFolder:
		if _, err := io.Copy(io.Discard, contents); err != nil {
			return err
		}
		n.mode = fs.ModeDir | n.mode.Perm()
	case kind == tar.TypeSymlink:
		n.mode, n.target = fs.ModeSymlink|fs.ModePerm, header.Linkname
	case kind == tar.TypeLink:
		original, err := u.tree.find("link", path.Clean("/" + header.Linkname)[1:], false)
		if err != nil || original.IsDir() {
			return fmt.Errorf("it is a hard link to %.200q, which is no earlier file", header.Linkname)
		}
		*n = *original
	case kind == typeGNUContinued:
		return errors.New("it starts in an earlier volume; extract the volumes with tar --multi-volume, and pack the folder")
	case kind == tar.TypeDir || kind == tar.TypeChar || kind == tar.TypeBlock || kind == tar.TypeFifo:
	default:
		if kind != tar.TypeReg && kind != tar.TypeCont && kind != tar.TypeGNUSparse {
			u.noticeOnce(fmt.Sprintf("members of the unknown type %q are taken as regular files", kind))
		}
		n.mode = n.mode.Perm()
		if err := u.store(n, contents, header.Size); err != nil {
			return err
		}
	}
	return u.add(header.Name, n)
}
