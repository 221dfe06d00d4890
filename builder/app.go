package builder

import "strings"

// prepareApp fills in what the header says of a single-file app. It runs once the files have been surveyed.
func (b *build) prepareApp() error {
	b.header.App = strings.Fields(b.App)
	return nil
}
