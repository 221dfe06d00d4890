package agefile_test

import (
	"bytes"
	"errors"
	"io"
	"math/rand/v2"
	"slices"
	"strings"
	"sync"
	"testing"

	"filippo.io/age"

	"github.com/sheaf/sheaf/internal/decode/agefile"
	"github.com/sheaf/sheaf/internal/decode/container"
	"github.com/sheaf/sheaf/internal/decode/fault"
	"github.com/sheaf/sheaf/internal/decode/keyderive"
	"github.com/sheaf/sheaf/internal/encode/ageenc"
	"github.com/sheaf/sheaf/internal/encode/containerenc"
	"github.com/sheaf/sheaf/internal/testkit/synthetic"
)

const (
	passphrase  = "pässword"
	chunk       = agefile.ChunkSize
	sealedChunk = chunk + 16
)

func init() { ageenc.WorkFactor = 2 }

func encrypt(t testing.TB, plain []byte) []byte {
	t.Helper()
	var file bytes.Buffer
	if err := ageenc.Encrypt(&file, bytes.NewReader(plain), passphrase); err != nil {
		t.Fatal(err)
	}
	return file.Bytes()
}

func open(file []byte, passphrase string) (*agefile.Plain, error) {
	locked, err := agefile.Parse(bytes.NewReader(file), 0, int64(len(file)))
	if locked == nil {
		return nil, errors.Join(err, errors.New("not an age file"))
	}
	key, err := locked.Key([]byte(passphrase), new(keyderive.Scrypt))
	if err != nil {
		return nil, err
	}
	return locked.Open(key)
}

func decrypt(file []byte, passphrase string) ([]byte, error) {
	plain, err := open(file, passphrase)
	if err != nil {
		return nil, err
	}
	return io.ReadAll(io.NewSectionReader(plain, 0, plain.Size()))
}

func TestAnyRangeOfWhatTheLibraryWrote(t *testing.T) {
	for _, size := range []int{0, 1, chunk - 1, chunk, chunk + 1, 2 * chunk, 300*chunk + 17} {
		text := synthetic.New(1).Noise(size)
		plain, err := open(encrypt(t, text), passphrase)
		if err != nil || plain.Size() != int64(size) {
			t.Fatalf("%d bytes: %v", size, err)
		}
		var readers sync.WaitGroup
		for seed := range uint64(20) { // more than there are slots
			readers.Go(func() {
				random := rand.New(rand.NewPCG(seed, 0))
				for range 10 {
					at, got := random.IntN(size+1), make([]byte, random.IntN(2*chunk))
					n, err := plain.ReadAt(got, int64(at))
					if want := text[at:min(size, at+len(got))]; !bytes.Equal(got[:n], want) || (err == nil) != (n == len(got)) {
						t.Errorf("%d bytes at %d of %d: got %d, %v", len(got), at, size, n, err)
					}
				}
			})
		}
		readers.Wait()
	}
}

func TestWrongPassphrase(t *testing.T) {
	if _, err := open(encrypt(t, []byte("text")), "password"); !errors.Is(err, agefile.ErrWrongPassphrase) {
		t.Errorf("got %v", err)
	}
}

func TestEveryChangeAndCutIsRefused(t *testing.T) {
	file := encrypt(t, []byte("some text"))
	for at := range file {
		for bit := range 8 {
			changed := bytes.Clone(file)
			changed[at] ^= 1 << bit
			if _, err := open(changed, passphrase); err == nil {
				t.Fatalf("bit %d of byte %d is not covered", bit, at)
			}
		}
		if _, err := open(file[:at], passphrase); err == nil {
			t.Fatalf("a cut at byte %d is taken", at)
		}
	}
}

func TestChunksKeepTheirPlaces(t *testing.T) {
	text := synthetic.New(2).Noise(3 * chunk)
	file := encrypt(t, text)
	head := file[:len(file)-3*sealedChunk]
	parts := slices.Collect(slices.Chunk(file[len(head):], sealedChunk))
	for name, c := range map[string]struct {
		parts    [][]byte
		released int
	}{
		"cut after a chunk": {parts[:2], 0},
		"one is left out":   {[][]byte{parts[0], parts[2]}, 0},
		"bytes follow":      {append(parts[:3:3], make([]byte, 16)), 0},
		"two are swapped":   {[][]byte{parts[1], parts[0], parts[2]}, 0},
		"one is repeated":   {[][]byte{parts[0], parts[0], parts[2]}, chunk},
	} {
		got, err := decrypt(slices.Concat(head, slices.Concat(c.parts...)), passphrase)
		if !errors.Is(err, fault.Damaged) || !bytes.Equal(got, text[:c.released]) {
			t.Errorf("%s: %d bytes came, and %v", name, len(got), err)
		}
	}
}

// These are refused by Parse, before any passphrase is asked for or any work is done.
func TestHeadersThatTheSpecificationForbids(t *testing.T) {
	const salt, body = "AAAAAAAAAAAAAAAAAAAAAA", "BBBBBBBBBBBBBBBBBBBBBBBBBBBBBBBBBBBBBBBBBBA"
	const stanza = "-> scrypt " + salt + " 20\n" + body + "\n"
	const header = "age-encryption.org/v1\n" + stanza + "--- " + body + "\n0123456789abcdef"
	for _, c := range []struct {
		from, to string
		want     error
	}{
		{"", "", nil},
		{" 20\n", " 21\n", fault.TooLarge},
		{" 20\n", " 18446744073709551626\n", fault.TooLarge},
		{" 20\n", " 010\n", fault.Damaged},
		{" 20\n", " 0\n", fault.Damaged},
		{" 20\n", " +10\n", fault.Damaged},
		{" 20\n", " \n", fault.Damaged},
		{" 20\n", " 10 extra\n", fault.Damaged},
		{" 20\n", " 10\r\n", fault.Damaged},
		{salt, salt + "==", fault.Damaged},
		{salt, salt[1:] + "B", fault.Damaged},
		{salt, salt[1:], fault.Damaged},
		{body, body + "AAAA", fault.Damaged},
		{"BA\n0", "BB\n0", fault.Damaged},
		{stanza, stanza + stanza, fault.Damaged},
		{stanza, "", fault.Damaged},
		{"scrypt", "X25519", fault.NotArchive},
		{"v1", "v2", fault.Unsupported},
		{agefile.Intro, "\r\n-----BEGIN AGE ENCRYPTED FILE-----\n", fault.NotArchive},
	} {
		file := strings.Replace(header, c.from, c.to, 1)
		if _, err := agefile.Parse(strings.NewReader(file), 0, int64(len(file))); !errors.Is(err, c.want) {
			t.Errorf("%q for %q: got %v, want %v", c.to, c.from, err, c.want)
		}
	}
}

func TestAccentsMayBeTypedEitherWay(t *testing.T) {
	forms := []string{"ma\u00f1ana vi\u1ec7t", "man\u0303ana vie\u0323\u0302t"}
	for _, set := range forms {
		var file bytes.Buffer
		if err := ageenc.Encrypt(&file, strings.NewReader("plain"), set); err != nil {
			t.Fatal(err)
		}
		for _, typed := range append(forms, "ma\u00f1ana vi\u00ea\u0323t") {
			if _, err := open(file.Bytes(), typed); err != nil {
				t.Errorf("set as %+q, typed as %+q: %v", set, typed, err)
			}
		}
		if _, err := open(file.Bytes(), "ma\u00f1ana viet"); !errors.Is(err, agefile.ErrWrongPassphrase) {
			t.Errorf("without an accent: got %v", err)
		}
	}
}

func TestMarkIsARecord(t *testing.T) {
	if want := containerenc.AppendRecord(nil, container.TypeEncrypted, nil); container.EncryptedMark != string(want) {
		t.Errorf("the mark should be %q", want)
	}
}

func TestFirstLine(t *testing.T) {
	longest := strings.Repeat("x", agefile.MaxPassphrase)
	for file, want := range map[string]string{
		"a b": "a b", " a \nb\n": " a ", "\ufeffa\r\n": "a", "\ufeff" + longest + "\r\n": longest,
		"": "", "\r\na": "", "\xff\xfea\x00": "", longest + "x": "",
	} {
		if got, err := agefile.FirstLine([]byte(file)); string(got) != want || (err != nil) != (want == "") {
			t.Errorf("%.20q: got %.20q, %v", file, got, err)
		}
	}
}

// FuzzAgreesWithTheLibrary holds that both take the same files, and find the same text in them.
func FuzzAgreesWithTheLibrary(f *testing.F) {
	f.Add(encrypt(f, nil))
	f.Add(encrypt(f, []byte("some text")))
	identity, err := age.NewScryptIdentity(passphrase)
	if err != nil {
		f.Fatal(err)
	}
	const cheap = 9
	identity.SetMaxWorkFactor(cheap)
	f.Fuzz(func(t *testing.T, file []byte) {
		var want []byte
		r, wantErr := age.Decrypt(bytes.NewReader(file), identity)
		if wantErr == nil {
			want, wantErr = io.ReadAll(r)
		} else if strings.Contains(wantErr.Error(), "work factor too large") {
			return
		}
		if got, err := decrypt(file, passphrase); (err == nil) != (wantErr == nil) || err == nil && !bytes.Equal(got, want) {
			t.Errorf("got %q, %v; the library %q, %v", got, err, want, wantErr)
		}
	})
}
