package repair_test

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"slices"
	"syscall"
	"testing"

	"github.com/sheaf/sheaf/builder"
	"github.com/sheaf/sheaf/format"
	"github.com/sheaf/sheaf/internal/archive/repair"
	"github.com/sheaf/sheaf/internal/decode/container"
	"github.com/sheaf/sheaf/internal/testkit/archivetest"
	"github.com/sheaf/sheaf/internal/testkit/synthetic"
	"github.com/sheaf/sheaf/internal/wrap/sections"
)

const sector = 4096

func packNoise(t testing.TB, size int, target builder.Target, percent float64) []byte {
	files := archivetest.Files{"noise": "\x00" + string(synthetic.New(1).Noise(size))}
	return archivetest.Pack(t, files.FS(), builder.Options{Target: target, Blobs: builder.Store, Recovery: percent})
}

// lose overwrites runs of one length.
func lose(whole []byte, length int, offsets ...int) []byte {
	damaged := slices.Clone(whole)
	for _, offset := range offsets {
		copy(damaged[offset:], bytes.Repeat([]byte{byte(offset)}, length))
	}
	return damaged
}

func mendFrom(t testing.TB, r io.ReaderAt, size int) ([]byte, error) {
	mended, err := repair.Mend(t.Context(), r, int64(size), "")
	if err != nil {
		return nil, err
	}
	var out bytes.Buffer
	err = errors.Join(mended.Write(t.Context(), &out), mended.Close())
	return out.Bytes(), err
}

func mend(t testing.TB, damaged []byte) ([]byte, error) {
	return mendFrom(t, bytes.NewReader(damaged), len(damaged))
}

func expectMended(t *testing.T, what string, damaged, whole []byte) {
	t.Helper()
	if got, err := mend(t, damaged); err != nil || !bytes.Equal(got, whole) {
		t.Errorf("%s: the repair has %d bytes and differs from the %d packed: %v", what, len(got), len(whole), err)
	}
}

func TestAnySectorOfAnyTarget(t *testing.T) {
	for i, target := range []builder.Target{
		builder.Bare, builder.HTML, builder.LinuxAMD64, builder.WindowsAMD64, builder.WindowsAMD64, builder.DarwinAMD64, builder.DarwinARM64,
	} {
		whole := packNoise(t, 250_000+i, target, 3)
		if err := archivetest.Open(t, whole).Check(t.Context()); err != nil {
			t.Fatal(target, err)
		}
		const places = 6
		for place := range places + 1 {
			at := (len(whole) - sector) * place / places
			expectMended(t, fmt.Sprint(target, " at ", at), lose(whole, sector, at), whole)
		}
		expectMended(t, fmt.Sprint(target, " in its recovery data"), lose(whole, sector, len(whole)-2*sector), whole)
		expectMended(t, fmt.Sprint(target, " cut short"), whole[:len(whole)-sector], whole)
	}
}

func TestEverySectorOfATinyArchive(t *testing.T) {
	whole := packNoise(t, 10, builder.Bare, 1)
	for at := 0; at < len(whole); at += 499 {
		expectMended(t, fmt.Sprint("at ", at), lose(whole, sector, at), whole)
	}
}

// These hold the figures of docs/damage.md.
func TestWhatAPercentageMends(t *testing.T) {
	const percent, block = 3, 2048
	plain, whole := packNoise(t, 1_400_000, builder.Bare, 0), packNoise(t, 1_400_000, builder.Bare, percent)
	if len(whole) > len(plain)*104/100 {
		t.Errorf("3%% makes %d bytes of %d", len(whole), len(plain))
	}
	allowance := len(plain) * percent / 100
	run := allowance - 2*block
	for _, at := range []int{0, 700_001, len(plain) - run/2, len(plain), len(whole) - run} {
		expectMended(t, fmt.Sprint("a run at ", at), lose(whole, run, at), whole)
	}
	source := synthetic.New(2)
	scattered := func(count, length, within int) []byte {
		offsets := make([]int, count)
		for i := range offsets {
			offsets[i] = source.IntN(within - length)
		}
		return lose(whole, length, offsets...)
	}
	for range 5 {
		expectMended(t, "scattered sectors", scattered(allowance/(sector+block), sector, len(whole)), whole)
		expectMended(t, "scattered bytes", scattered(allowance/block, 1, len(whole)), whole)
	}
	for what, damaged := range map[string][]byte{
		"a long run":         lose(whole, allowance+2*block, 5000),
		"the parity as well": lose(whole, run*2/3, 5000, len(plain)+3*block),
	} {
		if _, err := mend(t, damaged); !errors.Is(err, repair.ErrBeyondRepair) {
			t.Errorf("%s: got %v", what, err)
		}
	}
}

// Past 16 MiB, a run of damage must be shared between the groups.
func TestLongRunInALargeFile(t *testing.T) {
	const size, block = 17 << 20, 2048
	whole := packNoise(t, size, builder.Bare, 2)
	run := size*2/100 - 2*block
	expectMended(t, "across the end of the message", lose(whole, run, size-run/2), whole)
}

func TestWithoutAnyChecksumsNothingWrongIsWritten(t *testing.T) {
	whole := packNoise(t, 100_000, builder.Bare, 20)
	var sums []int
	for at := 0; at < len(whole); at += container.RecordLength(whole[at:]) {
		if container.Type(whole[at]) == container.TypeBlockSums {
			sums = append(sums, at+100)
		}
	}
	expectMended(t, "with one copy left", lose(whole, 4, sums[0], sums[2], 50_000), whole)
	expectMended(t, "with none needed", lose(whole, 4, sums...), whole)
	if _, err := mend(t, lose(whole, 4, append(sums, 50_000)...)); !errors.Is(err, repair.ErrBeyondRepair) {
		t.Errorf("got %v", err)
	}
}

func TestRecoveryDataOfAnArchiveInsideIsNotTaken(t *testing.T) {
	inner := packNoise(t, 20_000, builder.Bare, 5)
	outer := archivetest.Pack(t, archivetest.Files{"inner": string(inner)}.FS(), builder.Options{Blobs: builder.Store})
	if _, err := mend(t, outer); !errors.Is(err, repair.ErrNoRecovery) {
		t.Errorf("got %v", err)
	}
	if container.HasRecovery(bytes.NewReader(outer), int64(len(outer))) || !container.HasRecovery(bytes.NewReader(inner), int64(len(inner))) {
		t.Error("HasRecovery is wrong")
	}
}

// badDisk fails as a disk with one bad sector does.
type badDisk struct {
	data []byte
	bad  int64
}

func (d badDisk) ReadAt(p []byte, offset int64) (int, error) {
	if offset < d.bad+sector && offset+int64(len(p)) > d.bad {
		return copy(p, d.data[offset:max(offset, d.bad)]), &fs.PathError{Op: "read", Err: syscall.EIO}
	}
	return bytes.NewReader(d.data).ReadAt(p, offset)
}

func TestUnreadableSector(t *testing.T) {
	whole := packNoise(t, 100_000, builder.Bare, 3)
	if got, err := mendFrom(t, badDisk{whole, 3 * sector}, len(whole)); err != nil || !bytes.Equal(got, whole) {
		t.Errorf("the repair differs: %v", err)
	}
}

func TestCheckExtractor(t *testing.T) {
	for _, target := range []builder.Target{builder.LinuxAMD64, builder.WindowsAMD64, builder.DarwinARM64} {
		whole := packNoise(t, 1000, target, 3)
		if err := repair.CheckExtractor(t.Context(), sections.Of(whole)); err != nil {
			t.Error(target, err)
		}
		if err := repair.CheckExtractor(t.Context(), sections.Of(lose(whole, 16, 20_001))); !errors.Is(err, format.ErrDamaged) {
			t.Error(target, err)
		}
	}
}

// The file is never made again: if this fails, the code or the layout has drifted from the format.
func TestFrozenRecoveryData(t *testing.T) {
	whole, err := os.ReadFile("../../../testdata/records/recovery.sheaf")
	if err != nil {
		t.Fatal(err)
	}
	if err := archivetest.Open(t, whole).Check(t.Context()); err != nil {
		t.Error(err)
	}
	expectMended(t, "its first sector", lose(whole, sector, 0), whole)
}

// Whatever the damage, a repair gives the packed bytes or an error.
func FuzzMend(f *testing.F) {
	whole := packNoise(f, 5000, builder.Bare, 50)
	f.Add(uint16(0), uint16(0), []byte("damage"))
	f.Add(uint16(5100), uint16(3000), whole[5100:5400])
	f.Fuzz(func(t *testing.T, at, cut uint16, patch []byte) {
		damaged := slices.Clone(whole[:len(whole)-int(cut)%len(whole)])
		copy(damaged[int(at)%len(damaged):], patch)
		if got, err := mend(t, damaged); err == nil && !bytes.Equal(got, whole) {
			t.Error("the repair differs from what was packed")
		}
	})
}
