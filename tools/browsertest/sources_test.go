package browsertest_test

import (
	"path/filepath"

	"github.com/chromedp/chromedp/kb"

	"github.com/sheaf/sheaf/tools/browsertest"
)

// generator says how to make a small site in the folder "out", and how a visitor uses it.
type generator struct {
	name               string
	program, arguments string
	source             files
	// base is the path that the site is built for.
	base string
	// started is true in a page whose scripts have taken it over.
	started string
	// link leads from the front page to the bowline.
	link string
	// search looks for the sheepshank, and follows the result.
	search func(*browsertest.Tab, browsertest.Document)
}

// markdown returns the three pages in a folder, with a file of settings.
func markdown(folder, settingsName, settings string) files {
	return files{
		settingsName:                    settings,
		folder + "index.md":             "# Knots\n\n" + frontText + ". Start with [this one](loops/bowline.md).\n",
		folder + "loops/bowline.md":     "# Bowline\n\n" + bowlineText + ".\n",
		folder + "others/sheepshank.md": "# Sheepshank\n\n" + sheepshankText + ".\n",
	}
}

// typing returns a search that clicks on each of some elements, types, and clicks on the result.
func typing(keys, result string, clicks ...string) func(*browsertest.Tab, browsertest.Document) {
	return func(tab *browsertest.Tab, page browsertest.Document) {
		for _, selector := range clicks {
			page.Click(selector)
		}
		page.Wait("document.activeElement.localName", "input")
		tab.Press(keys)
		page.Click(result)
	}
}

func vitePress(name, base string) generator {
	return generator{
		name: name, program: filepath.Join(nodeModules(), ".bin", "vitepress"), arguments: "build --outDir out", base: base,
		source: markdown("", ".vitepress/config.mjs",
			`export default { base: "`+base+`/", title: "Knots", themeConfig: { search: { provider: "local" } } }`),
		started: `document.getElementById("app").__vue_app__`,
		link:    `.vp-doc a[href*=bowline]`,
		search:  typing("sheepshank", `a.result[href*=sheepshank]`, ".DocSearch-Button"),
	}
}

var generators = []generator{
	{
		name: "MkDocs", program: "mkdocs", arguments: "build -q -d out",
		source:  markdown("docs/", "mkdocs.yml", "site_name: Knots\ntheme: {name: mkdocs, highlightjs: false}\n"),
		started: "window.min_search_length", // the worker sets it, once it has the index
		link:    `[role=main] a[href*=bowline]`,
		search:  typing("sheepshank", `#mkdocs-search-results a[href*=sheepshank]`, `[data-target="#mkdocs_search_modal"]`),
	},
	{
		name: "Material", program: "mkdocs", arguments: "build -q -d out",
		source:  markdown("docs/", "mkdocs.yml", "site_name: Knots\ntheme: {name: material, font: false}\n"),
		started: `document.querySelector(".md-search-result__meta").textContent.includes("Type to start")`,
		link:    `article a[href*=bowline]`,
		search:  typing("sheepshank", `.md-search-result__link[href*=sheepshank]`, ".md-search__input"),
	},
	{
		name: "Sphinx", program: "sphinx-build", arguments: "-q -d trees . out",
		source: files{
			"conf.py":               `project = "Knots"`,
			"index.rst":             "Knots\n=====\n\n" + frontText + ".\n\n.. toctree::\n\n   loops/bowline\n   others/sheepshank\n",
			"loops/bowline.rst":     "Bowline\n=======\n\n" + bowlineText + ".\n",
			"others/sheepshank.rst": "Sheepshank\n==========\n\n" + sheepshankText + ".\n",
		},
		started: "window.DOCUMENTATION_OPTIONS",
		link:    `.body a[href*=bowline]`,
		search:  typing("shortens"+kb.Enter, `#search-results li:has(.context) a[href*=sheepshank]`, "input[name=q]"),
	},
	{
		name: "Doxygen", program: "doxygen",
		source: files{
			"Doxyfile": "PROJECT_NAME = Knots\nGENERATE_TREEVIEW = YES\nGENERATE_LATEX = NO\nHAVE_DOT = NO\nHTML_OUTPUT = out\nQUIET = YES\n",
			"knots.h": "/** \\mainpage Knots\n" + frontText + ".\n\\subpage bowline */\n/** \\page bowline Bowline\n" + bowlineText + ". */\n" +
				"/** " + sheepshankText + ". */\nclass Sheepshank {};\n",
		},
		started: `document.querySelector("#nav-tree .selected")`,
		link:    `#nav-tree a[href*=bowline]`,
		search: func(tab *browsertest.Tab, page browsertest.Document) {
			page.Click("#MSearchField")
			tab.Press("sheep")
			// Its results are in a frame before version 1.9.5.
			if page.Eval(`!!document.querySelector("iframe#MSearchResults")`) == "true" {
				page = page.Frame("#MSearchResults")
			}
			page.Click(`.SRSymbol[href*=Sheepshank]`)
		},
	},
	{
		name: "Javadoc", program: "javadoc", arguments: "-quiet -Xdoclint:none -d out knots",
		source: files{
			"knots/package-info.java": "/** " + frontText + ". */\npackage knots;\n",
			"knots/Bowline.java":      "package knots;\n/** A loop. " + bowlineText + ". */\npublic class Bowline {}\n",
			"knots/Sheepshank.java":   "package knots;\n/** A hitch. " + sheepshankText + ". */\npublic class Sheepshank {}\n",
		},
		started: `window.typeSearchIndex && !document.getElementById("search-input").disabled`,
		link:    `main a[href*=Bowline]`,
		search:  typing("Sheepshank", ".ui-autocomplete .result-item", "#search-input"),
	},
	vitePress("VitePress", ""),
	vitePress("VitePress with a base", "/docs"),
}
