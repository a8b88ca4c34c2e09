package format

import "testing"

const usage = `name=["a" "b" "c"] usage=[1.5 2 3]`

var tableCases = []readCase{
	{name: "plain", text: "name,usage\na,1.5\nb,2\nc,3\n", want: usage},
	{name: "as Excel saves it in Germany", text: "\ufeffBericht;\r\n;\r\nname;usage\r\na;1,5\r\nb;2\r\n\r\nc;3\r\nSumme;6,5\r\n", want: usage, note: "total"},
	{name: "details above", text: "Exported,today,\nBy,me,\n\nname,usage,zone\na,1,x\n", want: `name=["a"] usage=[1] zone=["x"]`},
	{name: "group names", text: "Details,Values\nname,usage\na,1.5\nb,2\nc,3\n", want: usage},
	{name: "units row", text: "name,usage\n,km\na,1.5\nb,2\nc,3\n", want: usage, note: "units"},
	{name: "units in cells", text: "name,usage\na,1.5 km\nb,2 km\nc,3 km\n", want: usage, note: `"km"`},
	{name: "mixed units", text: "name,d\na,1 km\nb,2 m\n", want: `name=["a" "b"] d=["1 km" "2 m"]`, note: "is text"},
	{name: "commented header", text: "### Usage by year\n### name usage\na 1.5\nb 2\nc 3\n", want: usage},
	{name: "no header", text: "a 1.5\nb 2\n", want: `column 1=["a" "b"] column 2=[1.5 2]`, note: "btdw.Header(true)"},
	{name: "no header and a label that is a heading", text: "Station,1.5\nBank,2\n", opts: Options{Header: no}, want: `column 1=["Station" "Bank"] column 2=[1.5 2]`},
	{name: "years as headings", text: "borough,2016,2017\na,1,2\n", want: `borough=["a"] 2016=[1] 2017=[2]`, note: "btdw.Header(false)"},
	{name: "all words", text: "who,club\na,x\n", want: `who=["a"] club=["x"]`},
	{name: "one column", file: "t.csv", text: "name\nWest Ham\nEast Ham\nBank\n", want: `name=["West Ham" "East Ham" "Bank"]`},
	{name: "row names", text: ",usage,usage\na,1,2\n", want: `column 1=["a"] usage=[1] usage (2)=[2]`},
	{name: "missing", text: "name,x\na,\nb,n/a\nc,#DIV/0!\nd,4\ne\n", want: `name=["a" "b" "c" "d" "e"] x=[NaN NaN NaN 4 NaN]`, note: "#DIV/0!"},
	{name: "a word among numbers", text: "name,x\na,1\nb,about 2\nc,3\n", want: `name=["a" "b" "c"] x=["1" "about 2" "3"]`, note: `"about 2" on line 3`},
	{name: "typed numbers", text: "name;x\na;1\u00a0234,5\nb;−2\nc;(3)\nd;４\n", want: `name=["a" "b" "c" "d"] x=[1234.5 -2 -3 4]`},
	{name: "one column settles another", text: "name;x;y\na;1.234;0,5\n", want: `name=["a"] x=[1234] y=[0.5]`},
	{name: "a list settles a number", text: "name,zones,x\na,\"1,2\",\"1,234\"\n", want: `name=["a"] zones=[1.2] x=[1.234]`, note: `"1,234" in column "x" was read as 1.234; btdw.DecimalComma(false)`},
	{name: "a node named Total", text: "company,x\nBP,4\nShell,2\nTotal,5\n", want: `company=["BP" "Shell" "Total"] x=[4 2 5]`, note: "kept"},
	{name: "header or a missing number", text: "Bank,unknown\nOval,2\n", want: `Bank=["Oval"] unknown=[2]`, note: "btdw.Header(false)"},
	{name: "pandas JSON by columns", text: `{"name": {"0": "a", "1": "b"}, "usage": {"0": 1, "1": 2}}`, want: `name=["a" "b"] usage=[1 2]`},
	{name: "ambiguous", text: "name\tx\na\t1,234\n", err: "line 2"},
	{name: "cut off", text: "name,x,y\na,1,2\nb,1", err: "line 3"},
	{name: "unquoted decimal comma", text: "name,x\na,1,5\nb,2,5\n", err: "line 2"},
	{name: "JSON records", text: `[{"name": "a", "usage": 1.5}, {"usage": 2, "name": "b"}, {"name": "c", "usage": "3"}]`, want: usage},
	{name: "nodes of a graph", text: `graph [ node [ id 1 zone 4 ] ]`, want: `node=["1"] zone=[4]`},
}

func TestTables(t *testing.T) { checkTables(t, tableCases) }
