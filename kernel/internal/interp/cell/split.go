package cell

import (
	"go/scanner"
	"go/token"
	"strings"
)

// A piece is a stretch of a cell that parses by one rule.
type piece struct {
	kind       pieceKind
	start, end int
}

type pieceKind int

const (
	statements  pieceKind = iota // also var, const and type, which are statements too
	declaration                  // an import, a function or a method
	clause                       // the package clause
)

type lexeme struct {
	tok    token.Token
	offset int
	depth  int // of brackets around it
}

// scan returns the tokens of text, and the brackets that are open at its end.
func scan(text string) (tokens []lexeme, open []token.Token) {
	file := token.NewFileSet().AddFile("", -1, len(text))
	var s scanner.Scanner
	s.Init(file, []byte(text), nil, 0)
	for {
		pos, tok, _ := s.Scan()
		switch tok {
		case token.EOF:
			return tokens, open
		case token.RPAREN, token.RBRACK, token.RBRACE:
			if len(open) == 0 {
				tokens = append(tokens, lexeme{tok, file.Offset(pos), -1})
				continue
			}
			open = open[:len(open)-1]
		}
		tokens = append(tokens, lexeme{tok, file.Offset(pos), len(open)})
		if tok == token.LPAREN || tok == token.LBRACK || tok == token.LBRACE {
			open = append(open, tok)
		}
	}
}

// split cuts text into pieces. A comment goes with what follows it.
func split(text string, tokens []lexeme) (pieces []piece) {
	add := func(kind pieceKind, end int) {
		switch last := len(pieces) - 1; {
		case last < 0:
			pieces = append(pieces, piece{kind, 0, end})
		case kind == statements && pieces[last].kind == statements:
			pieces[last].end = end
		default:
			pieces = append(pieces, piece{kind, pieces[last].end, end})
		}
	}
	first := 0
	for i, t := range tokens {
		if t.tok == token.SEMICOLON && t.depth == 0 {
			add(classify(tokens[first:i+1], first == 0), min(t.offset+1, len(text)))
			first = i + 1
		}
	}
	add(classify(tokens[first:], first == 0), len(text))
	return pieces
}

func classify(tokens []lexeme, isFirst bool) pieceKind {
	is := func(i int, tok token.Token) bool { return i < len(tokens) && tokens[i].tok == tok }
	switch {
	case is(0, token.PACKAGE) && is(1, token.IDENT) && isFirst:
		return clause
	case is(0, token.IMPORT), is(0, token.FUNC) && is(1, token.IDENT):
		return declaration
	case is(0, token.FUNC) && is(1, token.LPAREN):
		// A method has a name and a parenthesis after its receiver; a function literal never does.
		end := 2
		for end < len(tokens) && tokens[end].depth > 0 {
			end++
		}
		if is(end+1, token.IDENT) && is(end+2, token.LPAREN) {
			return declaration
		}
	}
	return statements
}

// Closers returns the brackets that would close all those open at the end of text.
func Closers(text string) string {
	_, open := scan(text)
	var b strings.Builder
	for i := len(open) - 1; i >= 0; i-- {
		b.WriteString(map[token.Token]string{token.LPAREN: ")", token.LBRACK: "]", token.LBRACE: "}"}[open[i]])
	}
	return b.String()
}
