package numeral

import (
	"errors"
	"math"
	"strings"

	"github.com/walkbook/walkbook/internal/advice"
)

// Reader reads numbers as people write them. One decimal mark holds for all that it reads.
type Reader struct {
	Mark    byte   // '.' or ',', or 0 until a number or an option settles it
	Usual   byte   // the mark that the kind of file makes likely
	Abroad  bool   // spreadsheets that group thousands with a point save this kind of file
	Guessed string // the number, such as 1,234, that settled the mark without proving it
	Asked   bool   // an option gave the mark
	Whole   string // a number, such as 1.234, whose point was taken to group thousands
}

// Learn settles the decimal mark if s can be read with one mark only.
func (n *Reader) Learn(s string) {
	if n.Mark != 0 || !strings.ContainsAny(s, ".,") {
		return
	}
	_, point := WithMark(s, '.')
	if _, comma := WithMark(s, ','); point && !comma {
		n.Mark = '.'
	} else if comma && !point {
		n.Mark = ','
	}
}

// Parse reads s. An error completes a sentence that starts with the cell.
func (n *Reader) Parse(s string) (float64, error) {
	if v, ok := Integer(s); ok {
		return float64(v), nil
	}
	n.Learn(s)
	if n.Mark == 0 && strings.ContainsAny(s, ".,") && IsInAnyStyle(s) {
		// 1.234 and 1,234 are each a fraction or a thousand.
		n.Mark = '.'
		if strings.Contains(s, ",") {
			n.Mark = ','
			if n.Usual != ',' {
				n.Mark = 0
				return 0, ErrAmbiguous
			}
		}
		if n.Abroad {
			n.Guessed = s
		}
	}
	mark := n.Mark
	if mark == 0 {
		mark = '.'
	}
	if x, ok := WithMark(s, mark); ok {
		if mark == ',' && !n.Asked && n.Whole == "" && strings.Count(s, ".") == 1 && !strings.Contains(s, ",") {
			n.Whole = s
		}
		return x, nil
	}
	if IsInAnyStyle(s) {
		return 0, advice.Errorf("does not have %q as its decimal mark, as the other numbers do; correct it, or set %v", string(mark), advice.Use("DecimalComma"))
	}
	return 0, ErrNotNumber
}

var (
	ErrNotNumber = errors.New("is not a number")
	ErrAmbiguous = advice.Errorf("has a comma that could be a decimal mark or group thousands; say which with %v or %v",
		advice.Use("DecimalComma", true), advice.Use("DecimalComma", false))
)

// ParseAll returns the cells as numbers, or else the first that is not one, with the reason.
func (n *Reader) ParseAll(cells []string) (numbers []float64, bad int, err error) {
	for i := 0; i < len(cells) && n.Mark == 0; i++ {
		n.Learn(strings.TrimSpace(cells[i]))
	}
	for i, cell := range cells {
		x := math.NaN()
		cell = strings.TrimSpace(cell)
		if !IsMissing(cell) {
			x, err = n.Parse(cell)
			if err != nil {
				return nil, i, err
			}
		}
		if numbers == nil {
			numbers = make([]float64, len(cells))
		}
		numbers[i] = x
	}
	return numbers, 0, nil
}
