package extract_test

import (
	"context"
	"fmt"
	"log"
	"os"
	"path/filepath"

	"github.com/satchel/satchel/rag/extract"
)

func Example() {
	dir, err := os.MkdirTemp("", "example")
	if err != nil {
		log.Fatal(err)
	}
	defer os.RemoveAll(dir)
	path := filepath.Join(dir, "sales.csv")
	if err := os.WriteFile(path, []byte("Region;Total;Due\nNorth;1.200,50;31.03.2024\n"), 0o600); err != nil {
		log.Fatal(err)
	}

	pool := extract.NewPool(extract.Config{})
	defer pool.Close()
	summary, err := pool.Extract(context.Background(), extract.Request{Path: path}, func(b extract.Block) error {
		fmt.Printf("row %d: %s\n", b.Row, b.Text)
		return nil
	})
	if err != nil {
		log.Fatal(err)
	}
	for _, column := range summary.Tables[0].Columns {
		fmt.Println(column.Name, "is", column.Type)
	}
	// Output:
	// row 1: Region | Total | Due
	// row 2: Region: North | Total: 1200.50 | Due: 2024-03-31
	// Region is text
	// Total is number
	// Due is date
}
