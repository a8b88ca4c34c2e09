package format

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/walkbook/walkbook/internal/advice"
)

const (
	triangle = "a|b|c: a-b b-c c-a"
	contacts = "71|72|73: 71-72 72-73 71-73 71-72"
	survey   = "ann|bo|cy|di: ann-bo ann-cy bo-ann bo-di cy-di di-ann di-bo"
)

// Layouts whose first rows suggest the wrong graph, and their look-alikes, which must not change.
var plausibleCases = []readCase{
	{name: "time first", text: "20 71 72\n20 72 73\n40 71 73\n60 71 72\n", want: contacts},
	{name: "time first, then roles", text: "20 71 72 MED NUR\n20 72 73 NUR NUR\n40 71 73 MED NUR\n60 71 72 MED NUR\n", want: contacts},
	{name: "time between the ends", text: "71 200 72\n72 200 73\n71 400 73\n71 600 72\n", want: contacts},
	{name: "time by name", text: "t,i,j\n9,71,72\n3,72,73\n5,71,73\n4,71,72\n", want: contacts},
	{name: "week by name", text: "week,wer,wen\n72,71,72\n71,72,73\n73,71,73\n72,71,72\n", want: contacts},
	{name: "dates first", text: "2024-03-01,a,x\n2024-02-01,b,y\n2024-01-05,c,x\n", want: "a|x|b|y|c: a-x b-y c-x"},
	{name: "date and clock first", text: "2024-03-01 9:30 a b\n2024-03-01 9:40 b c\n", want: abc},
	{name: "Unix times first", text: "1385982020 4 50\n1385982040 6 70\n", want: "4|50|6|70: 4-50 6-70"},
	{name: "steps before names", text: "1 a b\n1 b c\n2 c a\n", want: triangle},
	{name: "time first, weight last", text: "20 71 72 3\n20 72 73 1\n40 71 73 2\n", opts: useWeights, want: "71|72|73: 71-72=3 72-73=1 71-73=2"},
	{name: "times and nodes from 1", text: "1 1 2\n1 3 4\n2 1 2\n2 2 3\n3 1 4\n3 2 3\n4 1 2\n4 3 4\n", want: "1|2|3|4: 1-2 3-4 1-2 2-3 1-4 2-3 1-2 3-4"},
	{name: "contacts of one person", text: "20 71 72\n40 71 73\n60 71 74\n80 71 72\n", want: "71|72|73|74: 71-72 71-73 71-74 71-72"},
	{name: "contacts of one name", text: "100,a,b\n200,a,c\n300,a,d\n", want: "a|b|c|d: a-b a-c a-d"},
	{name: "fractions of time first", text: "0.5 a b\n1.0 a c\n1.5 a d\n", want: "a|b|c|d: a-b a-c a-d"},
	{name: "a gap in the first row", text: "71 72 unknown\n72 73 1\n71 73 2\n71 72 1\n", want: contacts},
	{name: "signs are no labels", text: "1 2 -1\n2 3 1\n3 1 -1\n3 4 1\n", want: "1|2|3|4: 1-2 2-3 3-1 3-4"},
	{name: "a star with small weights", text: "0 1 2\n0 2 3\n0 3 1\n0 4 2\n", want: "0|1|2|3|4: 0-1 0-2 0-3 0-4"},
	{name: "two hubs with small weights", text: "0 2 3\n0 3 4\n1 4 2\n1 5 3\n", want: "0|2|3|1|4|5: 0-2 0-3 1-4 1-5"},
	{name: "ratings", text: "101 1 5\n101 2 2\n102 1 1\n103 3 3\n", want: "101|1|2|102|103|3: 101-1 101-2 102-1 103-3"},
	{name: "ratings of two sides", text: "1 4 2\n1 3 4\n1 1 3\n2 2 3\n", opts: Options{Bipartite: true},
		want: "left:1|right:4|right:3|right:1|left:2|right:2: left:1-right:4 left:1-right:3 left:1-right:1 left:2-right:2"},
	{name: "ratings from KONECT", text: "% asym positive\n1 4 2\n1 3 4\n1 1 3\n2 2 3\n", want: "1|4|3|2: 1>4 1>3 1>1 2>2"},
	{name: "dates as labels", text: "2020-01-01,2020-01-02,x\n2020-01-02,2020-01-03,y\n", want: "2020-01-01|2020-01-02|2020-01-03: 2020-01-01-2020-01-02 2020-01-02-2020-01-03"},
	{name: "people and days", text: "person,day\nann,Mon\nbo,Mon\n", opts: Options{Header: yes}, want: "ann|Mon|bo: ann-Mon bo-Mon"},
	{name: "classes of the ends", text: "user,item,p,q\nann,x,red,red\nbo,x,red,blue\ncy,y,blue,red\n", want: "ann|x|bo|cy|y: ann-x bo-x cy-y"},
	{name: "attributes of a star's ends", text: "Source,Target,target_boss\na,b,c\na,c,d\na,d,b\n", want: "a|b|c|d: a-b a-c a-d"},

	{name: "a month is no weight", text: "source,target,month\na,b,1\nb,c,2\n", opts: useWeights, err: "btdw.WeightColumn"},
	{name: "nor is created_at", text: "source,target,createdAt\na,b,5\nb,c,2\n", opts: useWeights, err: "btdw.WeightColumn"},
	{name: "nor what only rises", text: "a b 20\nb c 20\nc a 40\na b 60\nb c 60\nc a 80\n", opts: useWeights, err: "btdw.WeightColumn"},
	{name: "nor the steps of contacts that repeat", text: "1 2 1\n2 3 1\n1 2 2\n1 3 3\n2 3 3\n", opts: useWeights, err: "btdw.WeightColumn"},
	{name: "nor a few ticks of a clock", text: "a b 20\nb c 20\nc a 40\na b 60\n", opts: useWeights, err: "btdw.WeightColumn"},
	{name: "weights typed in order", text: "a b 1\nb c 2\na b 3\nc a 4\n", opts: useWeights, want: "a|b|c: a-b=1 b-c=2 a-b=3 c-a=4"},
	{name: "a weight beside a year", text: "from,to,year,trips\na,b,2001,1.5\nb,c,2002,2\n", opts: useWeights, want: weighted},
	{name: "a few weights that rise", text: "a b 1\nb c 2\nc d 4\nd e 5\n", opts: useWeights, want: "a|b|c|d|e: a-b=1 b-c=2 c-d=4 d-e=5", note: "only rises"},
	{name: "trips per day", text: "from,to,trips_per_day\na,b,1.5\nb,c,2\n", opts: useWeights, want: weighted},
	{name: "a time as weight, as asked", text: "from,to,month\na,b,1.5\nb,c,2\n", opts: Options{Weighted: true, Weight: "month"}, want: weighted},

	{name: "survey", text: "name,friend1,friend2\nann,bo,cy\nbo,ann,di\ncy,di,\ndi,ann,bo\n", want: survey},
	{name: "survey with more columns", text: "id,name,age,Choice 1,Choice 2\n1,ann,14,bo,cy\n2,bo,15,ann,di\n3,cy,14,di,NA\n4,di,13,ann,bo\n", want: survey},
	{name: "survey by number", text: "pupil,friend1,friend2\n1,2,3.0\n2,3,\n3,1,2.0\n", want: "1|2|3: 1-2 1-3 2-3 3-1 3-2"},
	{name: "numbered edges", text: "id,node1,node2\n1,2,3\n2,3,1\n3,1,2\n", want: "2|3|1: 2-3 3-1 1-2"},
	{name: "NetworkX's lists", text: "#x\n# GMT Thu Jan  1 00:00:00 2026\n# \n0 1\n1 2\n2\n", want: "0|1|2: 0-1 1-2"},
	{name: "lists of words", text: "a b c d\nb c\nc\nd\n", want: "a|b|c|d: a-b a-c a-d b-c"},
	{name: "lists between commas, most of them empty", text: "a,b,c,d\nb\nc\nd\ne\n", want: "a|b|c|d|e: a-b a-c a-d"},
	{name: "lists under a short header", text: "name,friends\na,b,c\nb,c\nc\nd\n", want: "a|b|c|d: a-b a-c b-c"},
	{name: "SIF by sight", text: "a pp b\na pd c\nd\n", want: "a|b|c|d: a-b a-c"},
	{name: "Cytoscape's names alone", text: "shared name,interaction\na (pp) b,pp\nb (pp) c,pp\n", want: abc},
	{name: "directed lists", file: "g.adjlist", text: "# directed graph\na b\nb c\n", want: abcArcs},

	{name: "edge index", text: "0,1,1,2,2\n1,0,2,1,0\n", want: "0|1|2: 0-1 1-0 1-2 2-1 2-0"},
	{name: "edge index from NumPy", text: "0 1 2 3 0 1 2\n1 2 3 0 2 3 0\n.5 1 1 1 1 1 2\n", opts: useWeights, want: "0|1|2|3: 0-1=0.5 1-2=1 2-3=1 3-0=1 0-2=1 1-3=1 2-0=2"},
	{name: "edge index from pandas", text: ",0,1,2,3,4\n0,5,6,7,5,6\n1,6,7,5,7,5\n", want: "5|6|7: 5-6 6-7 7-5 5-7 6-5"},
	{name: "edge index with names", text: "target,b,c,a\nsource,a,b,c\n", want: triangle},
	{name: "edge index cut off", text: "0,1,2,3\n1,2,3", opts: Options{Format: "edgeindex"}, err: "cut off"},
	{name: "Cytoscape's edges", text: "SUID,interaction,name\n7,pp,a (x) (pp) b\n8,binds to,b (binds to) c\n", want: "a (x)|b|c: a (x)-b b-c"},

	{name: "counts over weights", text: "3 2\n0 1 5\n1 2 7\n", opts: useWeights, want: "0|1|2: 0-1=5 1-2=7"},
	{name: "counts over pairs", text: "3 4\n1 2\n3 1\n2 3\n2 1\n", want: "1|2|3: 1-2 3-1 2-3 2-1"},
	{name: "counts over words", text: "3 3\na b\nb c\nc a\n", want: triangle},
	{name: "counts and a flag", text: "3 3 0\n0 1\n1 2\n2 0\n", want: "0|1|2: 0-1 1-2 2-0"},
	{name: "counts over too few rows", text: "4 9\n0 1 5\n1 2 7\n2 3 1\n", err: "cut off"},
	{name: "pandas' names over numbers", text: "0,1,2\n5,6,0.5\n6,7,1.5\n", opts: useWeights, want: "5|6|7: 5-6=0.5 6-7=1.5"},
	{name: "pandas' names over ids from 0", text: "0,1,2\n0,1,2.0\n1,2,0.5\n2,3,1.0\n", opts: useWeights, want: "0|1|2|3: 0-1=2 1-2=0.5 2-3=1"},
	{name: "pandas' names over pairs", text: "0,1\n5,6\n6,7\n", want: "5|6|7: 5-6 6-7"},
	{name: "an edge like pandas' names", text: "0,1,2\n1,2,0.5\n2,3,1.5\n3,0,1\n", opts: useWeights, want: "0|1|2|3: 0-1=2 1-2=0.5 2-3=1.5 3-0=1"},
	{name: "a first edge apart", text: "0,1\n2,3\n3,4\n4,2\n", want: "0|1|2|3|4: 0-1 2-3 3-4 4-2"},
	{name: "a first edge of names apart", text: "alice,bob\ncarol,dave\ndave,erin\nerin,carol\n", want: "alice|bob|carol|dave|erin: alice-bob carol-dave dave-erin erin-carol"},
	{name: "a first edge of words apart", text: "Bank,Moorgate\nOval,Stockwell\nStockwell,Brixton\nOval,Kennington\n",
		want: "Bank|Moorgate|Oval|Stockwell|Brixton|Kennington: Bank-Moorgate Oval-Stockwell Stockwell-Brixton Oval-Kennington"},
	{name: "a header among lone edges", text: "mentor,mentee\nann,bo\ncy,di\ned,flo\n", want: "ann|bo|cy|di|ed|flo: ann-bo cy-di ed-flo", note: "as a header"},
	{name: "a walk that counts down", text: "4 3\n3 2\n2 1\n1 0\n", want: "4|3|2|1|0: 4-3 3-2 2-1 1-0"},
	{name: "a third word that once names a node", text: "a,b,c\nb,c,work\nc,d,school\n", want: "a|b|c|d: a-b b-c c-d"},
	{name: "R's unnamed columns", text: "\"V1\" \"V2\"\n\"1\" \"a\" \"b\"\n\"2\" \"b\" \"c\"\n\"3\" \"c\" \"a\"\n", want: triangle},
	{name: "a shuffled index", text: "index,wer,wen\n2,5,6\n0,6,7\n1,7,5\n", want: "5|6|7: 5-6 6-7 7-5"},
	{name: "a first edge of codes apart", text: "P53,MDM2\nA1,B2\nB2,C3\nC3,A1\n", want: "P53|MDM2|A1|B2|C3: P53-MDM2 A1-B2 B2-C3 C3-A1"},

	{name: "Gephi in French", text: "Source,Destination,Type\na,b,Dirigé\nb,c,Non dirigé\n", want: "a|b|c: a>b b>c c>b"},
	{name: "Gephi in German", text: "Ziel;Ursprung;Typ\nb;a;Gerichtet\nc;b;Gerichtet\n", want: abcArcs},
	{name: "Gephi in Chinese", text: "源,目标,类型\na,b,有向的\nb,c,有向的\n", want: abcArcs},
	{name: "Gephi in Russian", text: "Source,Target,Type\na,b,Ориентированное\nb,c,Неориентированное\n", want: "a|b|c: a>b b>c c>b"},
	{name: "Gephi in Dutch", text: "Doel,Bron,Type\nb,a,Gericht\nc,b,Ongericht\n", want: "a|b|c: a>b b>c c>b"},
	{name: "Gephi in Taiwan", text: "來源,目標,類型\na,b,有向性\nb,c,無向性\n", want: "a|b|c: a>b b>c c>b"},
	{name: "Gephi in Ukrainian", text: "Джерело,Цільова,Тип\na,b,Режисер\nb,c,Нережисований\n", want: "a|b|c: a>b b>c c>b"},
	{name: "Gephi in Hindi", text: "स्रोत,लक्ष्य,प्रकार\na,b,दिशात्मक\nb,c,अदिशात्मक\n", want: "a|b|c: a>b b>c c>b"},
	{name: "direct flights", text: "source,target,type\na,b,direct\nb,c,indirect\n", want: abc},
	{name: "who directed what", text: "source,target,role\na,b,directed\nb,c,directed\n", want: abc},
	{name: "direction in a sentence", text: "# This is a directed network of calls from a survey\na b\nb c\n", want: abcArcs},
	{name: "direction as a field", text: "% n=3, is_directed=True\na b\nb c\n", want: abcArcs},
	{name: "direction as a type", text: "# Graph type: DIRECTED\na b\nb c\n", want: abcArcs},
	{name: "direction in a title", text: "Graphe orienté\n\nsource,target\na,b\nb,c\n", want: abcArcs},
	{name: "direction denied", text: "# The graph is not directed\na b\nb c\n", opts: Options{Directed: yes}, want: abcArcs, note: "says that it is undirected"},
	{name: "direction of another graph", text: "# Converted from a directed graph\na b\nb c\n", want: abc, note: "not plainly"},

	{name: "tags after the ends", text: "1 2 reply #x #y\n2 3 reply\n", want: path123, note: "more or fewer cells"},
	{name: "tags under a header", text: "source,target,tags\na,b,x\nb,c,x,y,z\nc,a,y,z\n", want: triangle},
	{name: "times after the ends", text: "1 2 100 200\n1 3 100\n2 3\n3 1\n2 1 300 400 500\n", want: "1|2|3: 1-2 1-3 2-3 3-1 2-1"},
	{name: "a remark far down", text: strings.Repeat("1 2\n", 1200) + "2 3 checked\n", want: "1|2|3:" + strings.Repeat(" 1-2", 1200) + " 2-3"},
	{name: "a comma in a last label", text: "source,target\na,b\nb,Smith, J\nb,c\n", err: "line 3"},
	{name: "a decimal comma among commas", text: "source,target,weight\n1,2,1\n2,3,1,5\n3,1,2,5\n3,2,2\n", opts: useWeights, err: "line 3"},

	{name: "ticks with no gaps after them", text: "name;a;b;c\na;;x\nb;x;;x\nc;;x\n", want: abc},
	{name: "a year is no weight", text: "a b 2001\nb c 1999\n", opts: useWeights, err: "btdw.WeightColumn"},
	{name: "counts on two lines", text: "3\n4\n0 1\n1 2\n2 0\n0 2\n", want: "0|1|2: 0-1 1-2 2-0 0-2"},
	{name: "counts with idle nodes", text: "10 4\n1 2\n2 3\n3 1\n3 5\n", want: "1|2|3|5: 1-2 2-3 3-1 3-5", note: "numbers of nodes"},
	{name: "pandas' numbers on both sides", text: ",0,1,2\n0,5,6,0.5\n1,6,7,1.5\n2,7,5,2.5\n", opts: useWeights, want: "5|6|7: 5-6=0.5 6-7=1.5 7-5=2.5"},
	{name: "lists that pass for a matrix", text: "a b c\nb c d\nc\nd\n", want: "a|b|c|d: a-b a-c b-c b-d"},
	{name: "ticks under a blank row", text: ",a,b,c\n,,,\na,-,x,\nb,x,-,x\nc,,x,-\n", want: abc},
	{name: "ticks", text: ",a,b,c\na,-,x,\nb,X,-,x\nc,,x,-\n", want: abc},
	{name: "yes and no", text: "who;a;b;c\na;no;Yes;no\nb;no;no;Yes\nc;no;no;no\n", want: abcArcs},
	{name: "marks on the diagonal", text: ",a,b,c\na,x,1,0\nb,1,x,1\nc,0,1,x\n", want: abc},
	{name: "crosstab of numbers", text: "source,2,3,4\n1,1,1,0\n2,0,1,0\n3,0,0,1\n", want: "1|2|3|4: 1>2 1>3 2>3 3>4"},
	{name: "crosstab with no corner", text: ",2,3,4\n1,1,1,0\n2,0,1,0\n3,0,0,1\n", err: "btdw.Bipartite(true)"},
	{name: "crosstab of users and items", text: "user,101,102\n1,3,0\n2,0,1\n7,2,2\n", err: "btdw.Bipartite(true)"},

	{name: "too many cells", text: "a,b\n" + strings.Repeat("1,", 1<<20) + "1\n", err: "limit of 1048576 cells"},
	{name: "too many cells at once", text: strings.Repeat("1;", 1<<20) + "1\n", err: "limit of 1048576 cells"},
}

func TestPlausibleReadings(t *testing.T) { checkNetworks(t, plausibleCases) }

// A refusal has a choice for each reading. Each is the graph that its option gives.
var refusals = []struct {
	name, text string
	choices    []string
}{
	{"provenance", "TF,Target,Source\nA,B,db\nB,C,lab\nC,A,db\n", []string{"A|B|C: A-B B-C C-A", "db|B|lab|C|A: db-B lab-C db-A"}},
	{"provenance of two modes", "drug,Target,Source\nm,G,db\nn,G,db\n", []string{"m|G|n: m-G n-G", "db|G: db-G db-G"}},
	{"nominations", "pupil,nom1,nom2\n11,12,13\n12,13,11\n13,11,12\n", []string{"11|12|13: 11-12 11-13 12-13 12-11 13-11 13-12", "12|13|11: 12-13 13-11 11-12"}},
	{"header", "kuka,kenet\nann,bo\nbo,cy\ncy,ann\n", []string{"ann|bo|cy: ann-bo bo-cy cy-ann", "kuka|kenet|ann|bo|cy: kuka-kenet ann-bo bo-cy cy-ann"}},
	{"counts", "4 3\n2 1\n3 2\n1 4\n", []string{"2|1|3|4: 2-1 3-2 1-4", "4|3|2|1: 4-3 2-1 3-2 1-4"}},
	{"times or leaves", "1 1 2\n2 1 3\n3 1 4\n4 1 2\n5 1 5\n", []string{"1|2|3|4|5: 1-2 1-3 1-4 1-2 1-5", "1|2|3|4|5: 1-1 2-1 3-1 4-1 5-1"}},
	{"a square of three", "10 20 30\n20 30 10\n30 10 20\n", []string{"1|2|3: 1-1 1-2 1-3 2-2 2-3 3-3", "10|20|30: 10-20 20-30 30-10"}},
	{"even SIF with no name", "a binds b c\nb binds c d\nd binds a e\n", []string{"a|b|c|d|e: a-b a-c b-c b-d d-a d-e", "a|b|c|d: a-b b-c d-a"}},
	{"an edge index of words", "a,a,b,b,b,d\nc,d,e,d,c,e\n", []string{"a|c|d|b|e: a-c a-d b-e b-d b-c d-e", "a|c|d: a-a c-d"}},
	{"unsorted times", "90 1 2\n30 2 3\n70 3 1\n50 1 3\n", []string{"1|2|3: 1-2 2-3 3-1 1-3", "90|1|30|2|70|3|50: 90-1 30-2 70-3 50-1"}},
	{"parents", "child,mother,father\nann,bo,cy\nbo,di,ed\ncy,di,ann\n", []string{"ann|bo|cy|di|ed: ann-bo ann-cy bo-di bo-ed cy-di cy-ann", "ann|bo|di|cy: ann-bo bo-di cy-di"}},
	{"three labels", "a;b;c\nb;c;a\nc;d;e\n", []string{"a|b|c|d|e: a-b a-c b-c b-a c-d c-e", "a|b|c|d: a-b b-c c-d"}},
	{"ragged numbers", "1 2 3 4\n2 3\n3 4 5\n", []string{"1|2|3|4|5: 1-2 1-3 1-4 2-3 3-4 3-5", "1|2|3|4: 1-2 2-3 3-4"}},
	{"SIF with no name", "a pp b c\nb pp c\nc pp a\n", []string{"a|b|c: a-b a-c b-c c-a", triangle}},
	{"small edge index", "0,1,2,3\n1,2,3,0\n", []string{"0|1|2|3: 0-1 1-2 2-3 3-0", "0|1|2: 0-1 1-2"}},
	{"crosstab", "ego,2,3\n1,1,1\n2,0,1\n", []string{"left:1|left:2|right:2|right:3: left:1-right:2 left:1-right:3 left:2-right:3", "1|2|3: 1>2 1>3 2>3", "2|3: 2>2 2>3 3>3"}},
	{"lists in JSON", `{"p": ["x", "y"], "q": ["y", "z"]}`, []string{"p|q|x|y|z: p-x p-y q-y q-z", "x|y|z: x-y y-z"}},
}

// advised reads a file, and returns the options with values that its error names, as a command line would get them.
func advised(t *testing.T, text string) (options []advice.Option, err error) {
	var spelled []advice.Option
	ctx := advice.WithSpelling(t.Context(), func(o advice.Option) string {
		spelled = append(spelled, o)
		return fmt.Sprintf("<%d>", len(spelled)-1)
	})
	_, err = Read(ctx, file("", text), Options{})
	if err == nil {
		return nil, nil
	}
	message := advice.SpellingOf(ctx).Text(err)
	if strings.Contains(message, "btdw.") {
		t.Errorf("an option was not spelled: %v", err)
	}
	for i, o := range spelled {
		if len(o.Args) > 0 && strings.Contains(message, fmt.Sprintf("<%d>", i)) {
			options = append(options, o)
		}
	}
	return options, err
}

func following(t *testing.T, option advice.Option) (o Options) {
	switch arg := option.Args[0]; option.Name {
	case "Columns":
		o.Source, o.Target = arg.(string), option.Args[1].(string)
	case "Header":
		o.Header = new(arg.(bool))
	case "Format":
		o.Format = arg.(string)
	case "Bipartite":
		o.Bipartite = arg.(bool)
	case "Strict":
		o.Lenient = !arg.(bool)
	default:
		t.Fatalf("the test cannot follow %v", option)
	}
	return o
}

func TestAdviceLeadsToEachReading(t *testing.T) {
	for _, c := range refusals {
		t.Run(c.name, func(t *testing.T) {
			options, refusal := advised(t, c.text)
			if refusal == nil || len(options) != len(c.choices) {
				t.Fatalf("got %v, want a refusal with %d choices", refusal, len(c.choices))
			}
			for i, option := range options {
				net, err := Read(t.Context(), file("", c.text), following(t, option))
				if err != nil {
					t.Errorf("%v: %v", option, err)
				} else if drawn(net) != c.choices[i] {
					t.Errorf("%v:\ngot  %s\nwant %s", option, drawn(net), c.choices[i])
				}
			}
		})
	}
}

// Files longer than the sample, in which small numbers meet by chance. Each row is a format of the time, two ends and a weight.
func TestLongLists(t *testing.T) {
	for name, c := range map[string]struct {
		nodes, step, heaviest int
		sorted, counts        bool
		row                   string
	}{
		"contacts":              {nodes: 75, step: 20, row: "%[1]d %[2]d %[3]d\n"},
		"contacts from step 1":  {nodes: 40, step: 1, row: "%[1]d %[2]d %[3]d\n"},
		"contacts among many":   {nodes: 900, step: 20, row: "%[1]d,%[2]d,%[3]d\n"},
		"sorted, light weights": {nodes: 300, heaviest: 9, sorted: true, row: "%[2]d %[3]d %[4]d\n"},
		"sorted, wide weights":  {nodes: 300, heaviest: 300, sorted: true, row: "%[2]d %[3]d %[4]d\n"},
		"sorted and dense":      {nodes: 60, heaviest: 60, sorted: true, row: "%[2]d %[3]d %[4]d\n"},
		"counts on top":         {nodes: 200, counts: true, row: "%[2]d %[3]d\n"},
	} {
		for seed := range uint64(5) {
			rng := rand.New(rand.NewPCG(seed, 2))
			var edges [][2]int
			for range 2500 {
				i := rng.IntN(c.nodes)
				edges = append(edges, [2]int{1 + i, 1 + (i+1+rng.IntN(c.nodes-1))%c.nodes})
			}
			if c.sorted {
				slices.SortFunc(edges, func(a, b [2]int) int { return slices.Compare(a[:], b[:]) })
			}
			var text, want strings.Builder
			if c.counts {
				fmt.Fprintln(&text, c.nodes, len(edges))
			}
			for k, e := range edges {
				fmt.Fprintf(&text, c.row, c.step*(1+k/4), e[0], e[1], 1+rng.IntN(max(c.heaviest, 1)))
				fmt.Fprintf(&want, " %d-%d", e[0], e[1])
			}
			net, err := Read(t.Context(), file("", text.String()), Options{})
			if err != nil {
				t.Errorf("%s, seed %d: %v", name, seed, err)
			} else if !strings.HasSuffix(drawn(net), ":"+want.String()) {
				t.Errorf("%s, seed %d: %q", name, seed, net.Notes)
			}
		}
	}
}
