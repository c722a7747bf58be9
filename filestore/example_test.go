package filestore_test

import (
	"context"
	"fmt"
	"log"
	"os"
	"strings"

	"github.com/satchel/satchel/filestore"
)

func Example() {
	ctx := context.Background()
	dir, _ := os.MkdirTemp("", "files")
	defer os.RemoveAll(dir)
	store, err := filestore.Open(ctx, filestore.Config{Dir: dir})
	if err != nil {
		log.Fatal(err)
	}
	defer store.Close()

	ann := filestore.Scope{Space: filestore.Personal.Space("ann"), Rights: filestore.WriteAll, Actor: "ann"}
	result, err := store.Put(ctx, ann, filestore.Upload{Name: "notes.txt"}, strings.NewReader("Buy milk."))
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(result.File.Name, result.File.Size, result.File.Status)

	bob := filestore.Scope{Space: filestore.Personal.Space("bob")}
	_, err = store.Get(ctx, bob, result.File.ID)
	fmt.Println(err)
	// Output:
	// notes.txt 9 stored
	// file not found
}
