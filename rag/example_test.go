package rag_test

import (
	"context"
	"fmt"
	"log"
	"os"
	"strings"
	"sync"

	"github.com/satchel/satchel/filestore"
	"github.com/satchel/satchel/rag"
)

func Example() {
	check := func(err error) {
		if err != nil {
			log.Fatal(err)
		}
	}
	dir, err := os.MkdirTemp("", "satchel")
	check(err)
	defer os.RemoveAll(dir)
	ctx, stop := context.WithCancel(context.Background())
	store, err := filestore.Open(ctx, filestore.Config{Dir: dir})
	check(err)
	defer store.Close()

	// The engine indexes files for as long as the store runs.
	engine := rag.New(store, rag.Config{})
	var running sync.WaitGroup
	running.Go(func() { check(store.Run(ctx)) })
	defer running.Wait()
	defer stop()

	scope := filestore.Scope{Space: filestore.Personal.Space("ann"), Rights: filestore.WriteAll}
	upload := filestore.Upload{Name: "travel.md", Attributes: filestore.Attributes{Index: true}}
	stored, err := store.Put(ctx, scope, upload, strings.NewReader("# Taxis\n\nA ride needs a receipt. Tips are not refunded."))
	check(err)
	check(store.Until(ctx, func() (bool, error) {
		file, err := store.Get(ctx, scope, stored.File.ID)
		return file.Status != filestore.Indexing, err
	}))

	answer, err := engine.Ask(ctx, scope, rag.Question{Text: "Can I get a refund for a tip?"})
	check(err)
	fmt.Println(answer.Citations[0].Quote)
	fmt.Println(answer.Citations[0].Label())
	// Output:
	// Tips are not refunded.
	// travel.md, “Taxis”
}
