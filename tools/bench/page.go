package main

import (
	"fmt"
	"os"
	"slices"
	"strings"
)

// resultsTitle heads the table that gathers the headline figures of all sections.
const resultsTitle = "Results"

// table is the rows that stand under one heading.
type table struct {
	title string
	rows  []row
}

// splitHeadlines takes the headline figures out of a section's rows, so that each figure stands once.
func splitHeadlines(rows []row) (headlines, rest []row) {
	for _, r := range rows {
		if r.headlineLabel == "" {
			rest = append(rest, r)
			continue
		}
		// Processor times would make the table too wide to take in at a glance.
		r.figure, r.cpu, r.peerCPU = r.headlineLabel, 0, 0
		headlines = append(headlines, r)
	}
	return headlines, rest
}

// updatePage puts fresh tables into a Markdown page, and leaves its prose alone. It returns the titles that the page
// has no heading for.
func updatePage(path string, tables []table) (absent []string, err error) {
	page, err := os.ReadFile(path)
	if err != nil {
		return nil, err
	}
	lines := strings.Split(strings.TrimRight(string(page), "\n"), "\n")
	for _, t := range tables {
		heading := slices.Index(lines, "## "+t.title)
		if heading < 0 {
			absent = append(absent, t.title)
			continue
		}
		start, end := findTable(lines, heading)
		fresh := tableLines(t.rows)
		switch {
		case start == end && lines[start-1] == "":
			fresh = append(fresh, "")
		case start == end:
			fresh = slices.Insert(fresh, 0, "")
		case t.title == resultsTitle:
			fresh = mergeRows(lines[start:end], fresh)
		}
		lines = slices.Replace(lines, start, end, fresh...)
	}
	return absent, os.WriteFile(path, fmt.Appendln(nil, strings.Join(lines, "\n")), 0o644)
}

// findTable returns the lines of the first table under a heading. With no table it returns the end of that section.
func findTable(lines []string, heading int) (start, end int) {
	start = heading + 1
	for start < len(lines) && !strings.HasPrefix(lines[start], "|") && !strings.HasPrefix(lines[start], "## ") {
		start++
	}
	end = start
	for end < len(lines) && strings.HasPrefix(lines[end], "|") {
		end++
	}
	return start, end
}

// mergeRows replaces the rows that have the same first cell, and adds the others. The results of the sections that
// were not run stay as they are.
func mergeRows(old, fresh []string) []string {
	merged := slices.Clone(old)
	for _, line := range fresh {
		firstCell, _, _ := strings.Cut(line, " | ")
		i := slices.IndexFunc(merged, func(other string) bool { return other == line || strings.HasPrefix(other, firstCell+" | ") })
		if i < 0 {
			merged = append(merged, line)
		} else {
			merged[i] = line
		}
	}
	return merged
}
