package code

import (
	"github.com/sheaf/sheaf/internal/decode/codec"
	"github.com/sheaf/sheaf/internal/decode/container"
	"github.com/sheaf/sheaf/internal/encode/classicenc"
	"github.com/sheaf/sheaf/internal/encode/listenc"
	"github.com/sheaf/sheaf/internal/encode/phraseenc"
)

// textEncoder is the writing side of a codec.Text.
type textEncoder struct {
	// encode returns a payload for each of the leading texts that one dictionary can serve.
	encode func(texts [][]byte, level codec.Level, watch watcher) (dictionary, payloads [][]byte)
	// prune returns a dictionary that holds only what the payloads use.
	prune func(dictionary, payloads [][]byte) ([][]byte, error)
}

// textEncoders go by the type of their dictionary's first record.
var textEncoders = map[container.Type]textEncoder{
	container.TypePhraseWords: {phraseenc.EncodeWatched, phraseenc.Prune},
	container.TypeListModel: {
		func(texts [][]byte, level codec.Level, _ watcher) (_, _ [][]byte) {
			return listenc.Encode(texts, level)
		},
		listenc.Prune,
	},
	container.TypeMainDictionary: {
		func(texts [][]byte, _ codec.Level, _ watcher) (_, _ [][]byte) { return classicenc.Encode(texts) },
		classicenc.Prune,
	},
}
