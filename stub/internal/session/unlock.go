package session

import (
	"github.com/sheaf/sheaf/internal/decode/agefile"
	"github.com/sheaf/sheaf/internal/decode/container"
	"github.com/sheaf/sheaf/internal/decode/keyderive"
	"github.com/sheaf/sheaf/internal/decode/locate"
	"github.com/sheaf/sheaf/internal/decode/wire"
)

// The operations on a container that is encrypted, or in any file but the page's own. They come before opOpen.
const (
	opKey    = 64 + iota // size, whether it starts at 0, passphrase: the file's key
	opUnlock             // size, whether it starts at 0, key: the size to open
	opEnd                // size of a file that may be signed: where its container ends
)

// replyLocked starts the reply to opOpen, in place of the 1 of other errors, while the container is encrypted.
const replyLocked = 2

// Locking is a Session whose container may be encrypted. It is a type of its own so that other readers lack its code.
type Locking struct {
	*Session
	scrypt keyderive.Scrypt
}

// Serve is that of Session, with the operations above.
func (l *Locking) Serve(request []byte) []byte {
	c := wire.Cursor{Rest: request}
	op := c.Uint()
	if op == opEnd {
		end, _ := locate.End(&file{l.source}, c.Uint()) // without an end, nothing opens
		l.reply = wire.AppendUint(append(l.reply[:0], 0), end)
		return l.reply
	}
	if op != opOpen && op != opKey && op != opUnlock {
		return l.Session.Serve(request)
	}
	size, isBare := c.Uint(), c.Uint() > 0
	locked, err := l.find(size, isBare)
	l.reply = append(l.reply[:0], 0)
	switch {
	case err != nil:
	case locked == nil:
		return l.Session.Serve(request)
	case op == opKey:
		err = l.putKey(locked, c.Bytes())
	case op == opUnlock:
		err = l.unlock(locked, c.Bytes())
	default:
		l.reply[0] = replyLocked
		l.putString(agefile.ErrNoPassphrase.Error())
	}
	if err != nil {
		l.reply[0] = 1
		l.putString(err.Error())
	}
	return l.reply
}

// file lets a source pass as another interface. To convert one to the other takes Go's own runtime.
type file struct{ container.Source }

// find does without the trailer of a bare container.
func (l *Locking) find(size int64, isBare bool) (*agefile.Locked, error) {
	if !isBare {
		return agefile.Find(l.source, size)
	}
	start, end := container.SpanAfterMark(l.source, 0, size-int64(container.TrailerSize))
	if start == 0 {
		return nil, nil
	}
	return agefile.Parse(l.source, start, end)
}

func (l *Locking) putKey(locked *agefile.Locked, passphrase []byte) error {
	key, err := locked.Key(passphrase, &l.scrypt)
	if err == nil {
		l.putBytes(key[:])
	}
	return err
}

func (l *Locking) unlock(locked *agefile.Locked, given []byte) error {
	var key agefile.FileKey
	copy(key[:], given)
	plain, err := locked.OpenFront(key)
	if err == nil {
		l.source = plain
		l.put(int(plain.Size()))
	}
	return err
}
