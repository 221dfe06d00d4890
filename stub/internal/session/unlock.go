package session

import (
	"github.com/sheaf/sheaf/internal/decode/agefile"
	"github.com/sheaf/sheaf/internal/decode/keyderive"
	"github.com/sheaf/sheaf/internal/decode/wire"
)

// The operations on an encrypted container, which come before opOpen.
const (
	opKey    = 64 + iota // size, passphrase: the file's key
	opUnlock             // size, key: the size to open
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
	if op != opOpen && op != opKey && op != opUnlock {
		return l.Session.Serve(request)
	}
	locked, err := agefile.Find(l.source, c.Uint())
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
	plain, err := locked.Open(key)
	if err == nil {
		l.source = plain
		l.put(int(plain.Size()))
	}
	return err
}
