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
	mended, err := builder.Repair(t.Context(), r, int64(size), builder.RepairOptions{})
	if err != nil {
		return nil, err
	}
	var out bytes.Buffer
	_, err = mended.Write(t.Context(), &out)
	return out.Bytes(), errors.Join(err, mended.Close())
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

// edit drops bytes at each offset, or inserts some if the count is negative. The offsets are in order.
func edit(whole []byte, dropped int, offsets ...int) []byte {
	edited := slices.Clone(whole)
	for _, at := range slices.Backward(offsets) {
		edited = slices.Replace(edited, at, min(at+max(dropped, 0), len(edited)), bytes.Repeat([]byte{'x'}, max(-dropped, 0))...)
	}
	return edited
}

func TestBytesDroppedOrInserted(t *testing.T) {
	for _, target := range []builder.Target{builder.Bare, builder.HTML, builder.LinuxAMD64, builder.WindowsAMD64, builder.DarwinARM64} {
		whole := packNoise(t, 450_000, target, 5)
		n := len(whole)
		for i, at := range []int{0, 30, 20_000, n / 2, n - 40_000, n - 9000, n - 200, n - 1} {
			dropped := []int{1, -1, 3000, -70_000}[(i+len(target))%4]
			expectMended(t, fmt.Sprint(target, ": ", dropped, " dropped at ", at), edit(whole, dropped, at), whole)
		}
		several := edit(lose(whole, 100, n/3), 1, 5000, n/2, n/2+20_000, n-15_000, n-8000)
		expectMended(t, fmt.Sprint(target, ": several"), several, whole)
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
		places := make([]int, allowance/(2*block))
		for i := range places {
			places[i] = source.IntN(len(whole) - 100)
		}
		slices.Sort(places)
		expectMended(t, "dropped bytes", edit(whole, 3, places...), whole)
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
	for what, file := range map[string][]byte{"intact": outer, "without its front": lose(outer, 40, 0), "cut short": outer[:len(outer)-30]} {
		if _, err := mend(t, file); !errors.Is(err, repair.ErrNoRecovery) {
			t.Errorf("%s: got %v", what, err)
		}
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
