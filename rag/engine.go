// Package rag makes the files of a [filestore.Store] searchable, and answers
// questions from them with citations.
//
// It needs no model: search works on the text in any script, and answers quote
// the best sentences. An [Embedder] adds search by meaning. A [ChatModel] writes
// the answers, which are checked against their sources, and calculates over spreadsheets.
//
// Every call takes the caller's [filestore.Scope] and applies it before ranking,
// so a file that the caller may not see affects neither results nor scores.
package rag

import (
	"cmp"
	"log/slog"
	"runtime"
	"sync/atomic"
	"time"

	"github.com/satchel/satchel/filestore"
	"github.com/satchel/satchel/internal/database"
	"github.com/satchel/satchel/internal/jobs"
	"github.com/satchel/satchel/rag/extract"
	"github.com/satchel/satchel/rag/internal/resident"
)

// Config sets up an [Engine]. The zero value works, with no model.
type Config struct {
	// Extractor reads files. The default reads them in this process.
	Extractor *extract.Pool
	// Chat, if set, writes answers, summaries and descriptions.
	Chat ChatModel
	// Embedder, if set, adds search by meaning.
	Embedder Embedder
	// TokenBudget is the most that one request to Chat holds. The default is 6,000, and the least 2,000.
	TokenBudget int
	// IndexMemory is how many bytes the indexes of recently searched spaces may take. The default is 512 MiB.
	IndexMemory int64
	// TableMemory is how many bytes one calculation over a spreadsheet may take. The default is 256 MiB.
	TableMemory int64
	Limits      Limits
	Logger      *slog.Logger
}

// An Engine indexes, searches and answers. It is safe for concurrent use, also by several processes.
type Engine struct {
	store     *filestore.Store
	db        *database.DB
	extractor *extract.Pool
	indexes   *resident.Cache
	limits    Limits
	log       *slog.Logger

	chat         ChatModel
	tokenBudget  int
	tableMemory  int64
	calculations chan struct{} // a place for each that may run at once

	embedder       Embedder
	embeddingModel string
	embedFailure   atomic.Pointer[ModelError] // why jobs keep failing, until one works
	embedderRests  atomic.Int64               // until this time in Unix nanoseconds, after a failure
}

// The queues of background work that nobody is waiting for.
const (
	reindexQueue  = "reindex"
	embedQueue    = "embed"
	describeQueue = "describe"
)

// New returns an engine for a store, which may have only one. Call it before
// [filestore.Store.Run], which then does the indexing.
func New(store *filestore.Store, config Config) *Engine {
	cores := runtime.GOMAXPROCS(0)
	e := &Engine{
		store: store, db: store.DB(), extractor: config.Extractor, log: cmp.Or(config.Logger, slog.Default()),
		chat: config.Chat, embedder: config.Embedder,
		limits:       Limits{QueryBytes: cmp.Or(config.Limits.QueryBytes, 1<<10), Hits: cmp.Or(config.Limits.Hits, 50)},
		tokenBudget:  max(cmp.Or(config.TokenBudget, 6000), 2000),
		tableMemory:  cmp.Or(config.TableMemory, 256<<20),
		calculations: make(chan struct{}, max(2, cores/2)),
	}
	if e.extractor == nil {
		e.extractor = extract.NewPool(extract.Config{})
	}
	runner := store.Jobs()
	jobs.Handle(runner, e.index,
		jobs.Queue{Name: filestore.SmallFileQueue, Workers: 4 * cores},
		jobs.Queue{Name: filestore.LargeFileQueue, Workers: cores + 1},
		jobs.Queue{Name: reindexQueue, Workers: 1})
	if e.embedder != nil {
		e.embeddingModel = e.embedder.Model()
		jobs.Handle(runner, e.embed, jobs.Queue{Name: embedQueue, Workers: 4})
	}
	if e.chat != nil {
		jobs.Handle(runner, e.describe, jobs.Queue{Name: describeQueue, Workers: 4})
	}
	e.indexes = resident.New(store, e.embeddingModel, cmp.Or(config.IndexMemory, 512<<20))
	runner.Every("refresh indexes", time.Minute, e.queueStale)
	runner.EveryLocally("sweep indexes", time.Minute, e.indexes.Sweep)
	return e
}
