package winetest

import (
	"bufio"
	"encoding/binary"
	"errors"
	"image"
	"image/color"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"

	"github.com/sheaf/sheaf/internal/testkit/testtool"
)

// StartOnScreen is Start with a screen in memory, for programs that have windows. It has a prefix of its own,
// since the first program in a prefix decides for all whether there is a screen.
func StartOnScreen(t testing.TB) *Wine {
	t.Helper()
	folder := t.TempDir()
	server := exec.Command(testtool.Need(t, "Xvfb"), "-displayfd", "1", "-nolisten", "tcp", "-noreset", "-nocursor", "-screen", "0", "1280x960x24", "-fbdir", folder)
	out, err := server.StdoutPipe()
	if err := errors.Join(err, server.Start()); err != nil {
		t.Fatal(err)
	}
	w := &Wine{frame: filepath.Join(folder, "Xvfb_screen0")}
	t.Cleanup(func() {
		// Wine must not outlive its screen, or the next test would find it without one.
		if w.program != "" {
			_ = w.Command("wineboot", "--kill", "--shutdown").Run() // it may have ended by itself
		}
		if err := errors.Join(server.Process.Signal(os.Interrupt), server.Wait()); err != nil {
			t.Errorf("stopping Xvfb: %v", err)
		}
	})
	number, err := bufio.NewReader(out).ReadString('\n')
	if err != nil {
		t.Fatalf("Xvfb did not start: %v", err)
	}
	w.display = ":" + strings.TrimSpace(number)
	w.start(t, "sheaf-test-wine-screen")
	// With no window manager, Wine has to draw the title bars.
	if err := w.Command("reg", "add", `HKCU\Software\Wine\X11 Driver`, "/v", "Decorated", "/d", "N", "/f").Run(); err != nil {
		t.Fatal(err)
	}
	return w
}

// Screenshot returns the part of the screen that is not black.
func (w *Wine) Screenshot(t testing.TB) image.Image {
	t.Helper()
	dump, err := os.ReadFile(w.frame)
	if err != nil {
		t.Fatal(err)
	}
	// The words of an XWDFileHeader, which its colours and then the pixels follow.
	const headerSize, width, height, rowSize, colours, colourSize = 0, 4, 5, 12, 19, 12
	field := func(n int) int { return int(binary.BigEndian.Uint32(dump[4*n:])) }
	pixels := dump[field(headerSize)+field(colours)*colourSize:]
	screen := image.NewRGBA(image.Rect(0, 0, field(width), field(height)))
	var lit image.Rectangle
	for y := range field(height) {
		for x := range field(width) {
			p := pixels[y*field(rowSize)+4*x:]
			screen.SetRGBA(x, y, color.RGBA{R: p[2], G: p[1], B: p[0], A: 0xff})
			if p[0]|p[1]|p[2] != 0 {
				lit = lit.Union(image.Rect(x, y, x+1, y+1))
			}
		}
	}
	return screen.SubImage(lit)
}
