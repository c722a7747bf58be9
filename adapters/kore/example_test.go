package kore_test

import (
	"bytes"
	"context"
	"encoding/json"
	"fmt"
	"log"
	"mime/multipart"
	"net/http"
	"net/http/httptest"
	"os"

	"github.com/labstack/echo/v4"

	"github.com/satchel/satchel/adapters/kore"
	"github.com/satchel/satchel/filestore"
	"github.com/satchel/satchel/rag"
)

func ExampleMount() {
	dir, _ := os.MkdirTemp("", "kore")
	defer os.RemoveAll(dir)
	store, err := filestore.Open(context.Background(), filestore.Config{Dir: dir})
	if err != nil {
		log.Fatal(err)
	}
	defer store.Close()
	server := echo.New()
	kore.Mount(server, kore.Config{Store: store, Engine: rag.New(store, rag.Config{}), AdminKey: "secret"})

	var body bytes.Buffer
	form := multipart.NewWriter(&body)
	file, _ := form.CreateFormFile("file", "notes.txt")
	fmt.Fprint(file, "Buy milk.")
	_ = form.WriteField("userReference", "ann")
	_ = form.WriteField("uploadType", "runtime")
	form.Close()
	request := httptest.NewRequest(http.MethodPost, "/api/v2/apps/app/environments/dev/attachments/upload", &body)
	request.Header.Set("Content-Type", form.FormDataContentType())
	request.Header.Set("Authorization", "Bearer secret")
	reply := httptest.NewRecorder()
	server.ServeHTTP(reply, request)
	var attachment struct{ FileName, MimeType string }
	_ = json.Unmarshal(reply.Body.Bytes(), &attachment)
	fmt.Println(attachment)
	// Output: {notes.txt text/plain}
}
