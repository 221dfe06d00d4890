package repair

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"slices"

	"github.com/sheaf/sheaf/internal/scratch"
	"github.com/sheaf/sheaf/internal/wrap/htmlfile"
)

// ErrBeyondRepair says that more is lost than the recovery data can restore.
var ErrBeyondRepair = errors.New("the damage is more than its recovery data can mend")

// Mended is a file whose message has been restored and has passed its hash. It must be closed.
type Mended struct {
	*recovery
	coder    *coder
	damaged  []int          // blocks of the message, in order
	restored scratch.Buffer // has those blocks, in the same order
	sums     []byte
}

// Mend restores a file from its recovery data. It reads all of it, and holds one group in memory at a time.
// It fails with [ErrNoRecovery] or [ErrBeyondRepair], unless reading or the temporary folder does.
func Mend(ctx context.Context, r io.ReaderAt, size int64, tempDir string) (*Mended, error) {
	file := Forgiving(r, size)
	var mended *Mended
	found, err := findRecovery(ctx, file, size)
	if err == nil {
		mended, err = found.mend(ctx, tempDir)
	}
	mayBeShiftedPage := errors.Is(err, ErrNoRecovery) || errors.Is(err, ErrBeyondRepair) && found.wrapping == HTML
	if !mayBeShiftedPage {
		return mended, err
	}
	body := htmlfile.Realigned(file)
	found, findErr := findIn(ctx, file, body, body.Size(), (*recovery).isOwn)
	if findErr != nil {
		return nil, cmp.Or(ctx.Err(), err)
	}
	return found.mend(ctx, tempDir)
}

func (r *recovery) mend(ctx context.Context, tempDir string) (_ *Mended, err error) {
	m := &Mended{recovery: r, restored: scratch.Buffer{Folder: tempDir}}
	m.damaged, err = r.gather(ctx)
	if err != nil {
		return nil, err
	}
	lost := make([][]int, m.groups) // places in damaged
	for i, block := range m.damaged {
		lost[block%m.groups] = append(lost[block%m.groups], i)
	}
	if slices.ContainsFunc(lost, func(blocks []int) bool { return len(blocks) > m.parity }) {
		return nil, m.beyondRepair()
	}
	m.coder, err = m.newCoder()
	if err != nil {
		return nil, err
	}
	if err := m.restore(ctx, lost); err != nil {
		return nil, errors.Join(err, m.Close())
	}
	if m.shift != 0 && m.hasOtherFront(ctx) {
		return nil, errors.Join(ErrNoRecovery, m.Close())
	}
	return m, nil
}

func (m *Mended) beyondRepair() error {
	return fmt.Errorf("%w: %d blocks of %d KiB are damaged, and at best it mends %d", ErrBeyondRepair, len(m.damaged), m.blockSize>>10, m.slots())
}

func (m *Mended) restore(ctx context.Context, lost [][]int) error {
	for group := range m.groups {
		if len(lost[group]) == 0 {
			continue
		}
		if err := m.restoreGroup(ctx, group, lost[group]); err != nil {
			return err
		}
	}
	sums, hash, err := m.digest(ctx, m)
	if err == nil && hash != m.hash {
		return fmt.Errorf("%w: the checksums that would find it are lost too", ErrBeyondRepair)
	}
	m.sums = sums
	return err
}

func (m *Mended) restoreGroup(ctx context.Context, group int, lost []int) error {
	blocks := slices.Clone(m.coder.blocks)
	if err := m.readGroup(ctx, blocks, m.message, group); err != nil {
		return err
	}
	intact := 0
	for nth := range m.parity {
		blocks[m.perGroup+nth] = m.readParity(group, nth)
		if blocks[m.perGroup+nth] != nil {
			intact++
		}
	}
	if intact < len(lost) {
		return fmt.Errorf("%w, but some of the recovery data is damaged too", m.beyondRepair())
	}
	for _, i := range lost {
		nth := m.damaged[i] / m.groups
		blocks[nth] = blocks[nth][:0] // The codec fills an empty block in, in place.
	}
	if err := m.coder.ReconstructData(blocks); err != nil {
		return err
	}
	for _, i := range lost {
		if _, err := m.restored.WriteAt(blocks[m.damaged[i]/m.groups], int64(i)*int64(m.blockSize)); err != nil {
			return err
		}
	}
	return nil
}

// ReadAt reads the restored message.
func (m *Mended) ReadAt(p []byte, offset int64) (int, error) {
	n, err := m.message.ReadAt(p, offset)
	blockSize, end := int64(m.blockSize), offset+int64(n)
	first, _ := slices.BinarySearch(m.damaged, int(offset/blockSize))
	for i := first; i < len(m.damaged) && int64(m.damaged[i])*blockSize < end; i++ {
		start := int64(m.damaged[i]) * blockSize
		from, to := max(start, offset), min(start+blockSize, end)
		if got, err := m.restored.Reader().ReadAt(p[from-offset:to-offset], int64(i)*blockSize+from-start); int64(got) < to-from {
			return 0, err
		}
	}
	return n, err
}

// DamagedBytes returns the size of the blocks that were restored. The recovery data and the trailer do not count:
// they are always made anew.
func (m *Mended) DamagedBytes() int64 { return int64(len(m.damaged)) * int64(m.blockSize) }

// File returns the head and the body as they were packed.
func (m *Mended) File() (File, error) {
	head := make([]byte, m.headSize)
	_, err := forgiving{m}.ReadAt(head, 0)
	return File{Wrapping: m.wrapping, Head: head, Body: io.NewSectionReader(m, m.headSize, m.size-m.headSize)}, err
}

// WriteRecovery writes the recovery data as it was packed.
func (m *Mended) WriteRecovery(ctx context.Context, records io.WriterAt) error {
	return m.writeRecords(ctx, records, m.coder, m, m.sums)
}

// Close frees the restored blocks.
func (m *Mended) Close() error { return m.restored.Close() }
