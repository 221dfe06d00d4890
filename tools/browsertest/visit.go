package browsertest

import (
	"context"
	"fmt"
	"os"
	"path/filepath"
	"strconv"
	"strings"
	"time"

	"github.com/chromedp/cdproto/runtime"
	"github.com/chromedp/chromedp"
)

// Visit is a tab of the benchmark's, whose page may never finish loading.
type Visit struct {
	ctx context.Context
	// Close closes the tab.
	Close func()
}

// Visit starts to open a URL in a new tab.
func (b *Browser) Visit(address string) (*Visit, error) {
	ctx, closeTab := chromedp.NewContext(b.ctx, chromedp.WithRuntimeDisabled())
	v := &Visit{ctx, closeTab}
	// The pause lets the new tab's own start-up finish. A page may not lead to a file, but the browser may.
	err := chromedp.Do(ctx, chromedp.Sleep(500*time.Millisecond))
	if err == nil && strings.HasPrefix(address, "file:") {
		err = chromedp.Do(ctx, chromedp.Navigate(address))
	} else if err == nil {
		err = v.Until(fmt.Sprintf("setTimeout(() => location = %q)", address))
	}
	return v, err
}

// Until runs a script again and again, until its value is true.
func (v *Visit) Until(script string) error {
	ctx, cancel := context.WithTimeout(v.ctx, 3*patience)
	defer cancel()
	for ctx.Err() == nil {
		// An error only says that the page is not there yet.
		isTrue, _ := chromedp.Run(ctx, chromedp.Evaluate[bool]("Promise.resolve("+script+").then(Boolean)", func(p *runtime.EvaluateParams) { p.AwaitPromise = new(true) }))
		if isTrue {
			return nil
		}
		time.Sleep(20 * time.Millisecond)
	}
	return fmt.Errorf("in Chromium, this does not come true: %s", script)
}

// Shown waits until the reader has painted a document.
func (v *Visit) Shown() error { return v.Until(`performance.getEntriesByName("shown").length`) }

// Pick chooses a file in a reader with nothing inside.
func (v *Visit) Pick(path string) error {
	if err := v.Until(`document.querySelector("#open input")`); err != nil {
		return err
	}
	return chromedp.Do(v.ctx, chromedp.SetUploadFiles("#open input", []string{path}))
}

// TabPeak returns the most memory, in bytes, that any one of the browser's tabs has had at a time. It needs Linux.
func (b *Browser) TabPeak() (peak int64, err error) {
	for waiting := []string{strconv.Itoa(chromedp.FromContext(b.ctx).Browser.Process().Pid)}; len(waiting) > 0; waiting = waiting[1:] {
		// A process that has ended meanwhile has neither children nor memory.
		folder := "/proc/" + waiting[0]
		threads, _ := filepath.Glob(folder + "/task/*/children")
		for _, thread := range threads {
			children, _ := os.ReadFile(thread)
			waiting = append(waiting, strings.Fields(string(children))...)
		}
		command, _ := os.ReadFile(folder + "/cmdline")
		status, _ := os.ReadFile(folder + "/status")
		_, line, _ := strings.Cut(string(status), "VmHWM:")
		var kibibytes int64
		if _, err := fmt.Sscan(line, &kibibytes); err == nil && strings.Contains(string(command), "--type=renderer") {
			peak = max(peak, kibibytes<<10)
		}
	}
	if peak == 0 {
		return 0, fmt.Errorf("/proc shows no tab of the browser")
	}
	return peak, nil
}
