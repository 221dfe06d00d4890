package crossing

var _ = register(feature{
	name:    "languages",
	options: []string{"--no-search"},
	add: func(t *trial) {
		t.files["vertrag"] = "<!doctype html><html lang=de><p>Mietverträge mit Dvo&rcaron;&aacute;k\n"
		t.files["entwurf.txt"] = "Dvořák\n"
		t.packFlags = append(t.packFlags, "--no-search", "entwurf.*")
	},
	check: func(t *trial, o output) {
		t.expect("search", t.on(o, "search", "Dvorak"), "vertrag:1:Mietverträge mit Dvořák\n")
		t.expectIn("ranked search", t.on(o, "search", "--rank", "--json", "Mietvertrags"), `"address": "vertrag"`)
		t.expect("the text", t.on(o, "cat", "--text", "vertrag"), "Mietverträge mit Dvořák\n")
	},
})
