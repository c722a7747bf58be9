package card

// Columns sets its columns side by side.
type Columns struct {
	Columns []Column
	// Separator draws a line above.
	Separator bool
}

// Column is one of [Columns].
type Column struct {
	Items []Element
	// Fit makes the column only as wide as its content. The others share the remaining width.
	Fit bool
}

func (c Columns) wire() any {
	columns := make([]object, len(c.Columns))
	for i, column := range c.Columns {
		width := "stretch"
		if column.Fit {
			width = "auto"
		}
		columns[i] = object{"type": "Column", "width": width, "verticalContentAlignment": "Center", "items": wireAll(column.Items)}
	}
	fields := object{"type": "ColumnSet", "columns": columns}
	set(fields, "separator", c.Separator)
	return fields
}

// Table is a grid of plain text. Short rows are padded with empty cells.
type Table struct {
	Header []string
	Rows   [][]string
}

func (t Table) wire() any {
	width := len(t.Header)
	for _, row := range t.Rows {
		width = max(width, len(row))
	}
	columns := make([]object, width)
	for i := range columns {
		columns[i] = object{"width": 1}
	}
	rows := make([]object, 0, len(t.Rows)+1)
	if len(t.Header) > 0 {
		rows = append(rows, wireRow(t.Header, width, true))
	}
	for _, row := range t.Rows {
		rows = append(rows, wireRow(row, width, false))
	}
	return object{"type": "Table", "columns": columns, "rows": rows, "firstRowAsHeader": len(t.Header) > 0}
}

func wireRow(texts []string, width int, bold bool) object {
	cells := make([]object, width)
	for i := range cells {
		var items []Element
		if i < len(texts) && texts[i] != "" {
			items = []Element{Text{Text: texts[i], Bold: bold}}
		}
		cells[i] = object{"type": "TableCell", "items": wireAll(items)}
	}
	return object{"type": "TableRow", "cells": cells}
}
