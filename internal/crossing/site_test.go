package crossing

var _ = register(feature{
	name:    "site",
	options: []string{"--start", "--site-url"},
	add: func(t *trial) {
		t.files["welcome.html"] = `<img src="https://example.com/own.png">`
		t.files["own.png"] = "\x89PNG"
		t.needed = append(t.needed, "own.png")
		t.packFlags = append(t.packFlags, "--start", "welcome.html", "--site-url", "https://example.com/")
	},
	check: func(t *trial, o output) {
		t.expectIn("the description", t.on(o, "info"), "welcome.html")
		t.expectIn("the description", t.on(o, "info"), "https://example.com/")
	},
})
