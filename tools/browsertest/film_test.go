package browsertest_test

import (
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"

	"github.com/sheaf/sheaf/builder"
	"github.com/sheaf/sheaf/internal/testkit/testtool"
	"github.com/sheaf/sheaf/tools/browsertest"
)

// film returns some minutes of noise, which no codec makes small.
func film(t *testing.T, name, options string) string {
	t.Helper()
	path := filepath.Join(t.TempDir(), name)
	arguments := "-v error -f lavfi -i color=s=96x64:r=10,noise=alls=100:allf=t -f lavfi -i anoisesrc=r=48000 " + options
	if out, err := exec.CommandContext(t.Context(), testtool.Need(t, "ffmpeg"), append(strings.Fields(arguments), path)...).CombinedOutput(); err != nil {
		t.Fatalf("ffmpeg: %v: %s", err, out)
	}
	data, err := os.ReadFile(path)
	if err != nil {
		t.Fatal(err)
	}
	return string(data)
}

func TestFilmsPlayBeforeTheyHaveCome(t *testing.T) {
	testtool.Long(t)
	films := files{
		"a.mp4":  film(t, "a.mp4", "-t 200 -c:v libx264 -preset ultrafast -bf 2 -g 25 -qp 10 -pix_fmt yuv420p -c:a aac -aac_coder fast -ar 16000"),
		"a.webm": film(t, "a.webm", "-t 200 -c:v libvpx -deadline realtime -cpu-used 16 -g 25 -b:v 500k -c:a libopus -compression_level 0"),
		"a.mp3":  film(t, "a.mp3", "-t 200 -vn -b:a 320k -compression_level 9"),
		"a.wav":  film(t, "a.wav", "-t 200 -vn -ac 2 -ar 16000"),
	}
	site := files{"index.html": `<p>Above<video muted><source src=a.mp4></video>`}
	for name, data := range films {
		site[name] = data
	}
	h := newHost(t, map[string][]byte{"a.html": pack(t, site.FS(), builder.Options{Level: builder.Fast, Blobs: builder.Store})})

	const player = `document.querySelector("video, audio")`
	browsertest.InEach(t, func(t *testing.T, b *browsertest.Browser) {
		if strings.HasSuffix(t.Name(), "/WebKit") {
			t.Skip("WebKitGTK plays MP4 only with more GStreamer plugins, and takes a WebM film whole: see docs/publishing.md")
		}
		for name, data := range site {
			t.Run(name, func(t *testing.T) {
				link := h.link(t)
				r := begin(t, b, link.URL+"/range/a.html#"+name)
				in := r.Document
				if name == "index.html" {
					in, data = r.page, films["a.mp4"]
				}
				in.Wait("Math.round("+player+".duration)", "200")
				r.Click("#path") // a browser plays nothing before a click
				in.Eval("void Object.assign(" + player + ", { muted: true }).play()")
				in.Wait(player+".currentTime > 0.2", "true")
				in.Eval("void (" + player + ".currentTime = 150)")
				in.Wait(player+".currentTime > 150.2", "true")
				in.Eval("void (" + player + ".currentTime = 199.5)")
				in.Wait(player+".ended", "true")
				isFed := !strings.HasSuffix(name, ".mp3") || in.Eval(`MediaSource.isTypeSupported("audio/mpeg")`) == "true"
				if sent := link.Sent(); isFed && sent > int64(len(data))*3/4 {
					t.Errorf("the host has sent %d bytes for a file of %d", sent, len(data))
				}
			})
		}
	})
}
