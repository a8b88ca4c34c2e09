package main

import (
	"fmt"
	"os"
	"regexp"
	"strings"

	"github.com/walkbook/walkbook/stdlib/internal/builtin"
)

const tableHeader = "| From | Need no import | Need one |\n|---|---|---|\n"

var packageTable = regexp.MustCompile(regexp.QuoteMeta(tableHeader) + `(\|.*\n)*`)

// listInManual rewrites the table of packages in a page of the manual.
func listInManual(path string) error {
	page, err := os.ReadFile(path)
	if err != nil {
		return err
	}
	if !packageTable.Match(page) {
		return fmt.Errorf("%s has no table that starts:\n%s", path, tableHeader)
	}
	table := tableHeader
	for _, g := range append([]builtin.Group{builtin.Own}, builtin.External...) {
		from := "Go"
		if g.Prefix != "" {
			from = quoted(g.Prefix)
		}
		table += fmt.Sprintf("| %s | %s | %s |\n", from, quoted(g.Preloaded...), quoted(g.Others...))
	}
	return os.WriteFile(path, packageTable.ReplaceAllLiteral(page, []byte(table)), 0o666)
}

func quoted(names ...string) string {
	if len(names) == 0 {
		return ""
	}
	return "`" + strings.Join(names, "` `") + "`"
}
