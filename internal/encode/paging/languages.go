package paging

import "unicode"

// language is what text in one language, or in a few close ones, looks like past ASCII. Its letters are small ones.
type language struct {
	// charsets are those that it is written in, the most used first.
	charsets []string
	// Its letters are those of the scripts, or else those of the alphabet.
	scripts  []*unicode.RangeTable
	alphabet string
	// common are its commonest letters, and usualShare the part of its letters that they make up in ordinary text.
	common     string
	usualShare float64
	// minKinds is how many different common letters a text must show.
	minKinds int
	latin    bool
}

// westernAlphabets are the accented letters of each group of languages that Windows-1252 serves.
var westernAlphabets = []string{
	"àâæçéèêëîïôœùûüÿ", // French, Albanian
	"àáèéíïòóúüçñ",     // Spanish, Catalan, Irish
	"àáâãçéêíóôõúü",    // Portuguese
	"àáèéìíîòóùú",      // Italian, Gaelic
	"äöüßéèëïêáóíúà",   // German, Dutch
	"åäöæøéèêóòôüà",    // the languages of Scandinavia
	"äöõüšžå",          // Finnish, Estonian
	"áðéíóúýþæöø",      // Icelandic, Faroese
}

var (
	centralEuropean = []string{"windows-1250", "iso-8859-2", "ibm852"}
	baltic          = []string{"windows-1257", "iso-8859-4"}
	han             = []*unicode.RangeTable{unicode.Han}
)

// The lists of common letters are model-written, and need only be roughly right: read in a wrong charset, a text
// has a small fraction of their usual share.
var languages = []language{
	{
		charsets: []string{"windows-1251", "koi8-r", "koi8-u", "ibm866", "iso-8859-5", "x-mac-cyrillic"},
		alphabet: "абвгдеёжзийклмнопрстуфхцчшщъыьэюя" + "ґєіїў", common: "оеаинтсрвлі", usualShare: 0.64, minKinds: 6,
	},
	{
		charsets: []string{"windows-1251", "iso-8859-5"}, // Serbian, Macedonian
		alphabet: "абвгдђѓежзѕијклљмнњопрстћќуфхцчџш", common: "аиоенрстув", usualShare: 0.66, minKinds: 6,
	},
	{
		charsets: []string{"windows-1253", "iso-8859-7"}, scripts: []*unicode.RangeTable{unicode.Greek},
		common: "αοιετσνηρςάίέό", usualShare: 0.68, minKinds: 7,
	},
	{
		charsets: []string{"windows-1255"}, scripts: []*unicode.RangeTable{unicode.Hebrew},
		common: "יוהלאתרמבש", usualShare: 0.70, minKinds: 8,
	},
	{
		charsets: []string{"windows-1256", "iso-8859-6"}, scripts: []*unicode.RangeTable{unicode.Arabic},
		common: "اليمونرتبدة", usualShare: 0.68, minKinds: 7,
	},
	{
		charsets: []string{"windows-874"}, scripts: []*unicode.RangeTable{unicode.Thai},
		common: "านรอกเงมยลวดท\u0e48\u0e49\u0e31\u0e35\u0e34", usualShare: 0.70, minKinds: 12,
	},
	{
		charsets: []string{"shift_jis", "euc-jp"}, scripts: []*unicode.RangeTable{unicode.Han, unicode.Hiragana, unicode.Katakana},
		common:     "のにはをたがでてとしれいするまなかんらもっこりせうきくあだ" + "ーンスルトイラリクッタシドフデプァアジ",
		usualShare: 0.55, minKinds: 6,
	},
	{
		charsets: []string{"euc-kr"}, scripts: []*unicode.RangeTable{unicode.Hangul, unicode.Han},
		common:     "이다는에을의가하지고를로한서기은사니도리자수스시대으있어인나정일해들그아적습합용보라만것전게제부상없과주구요면성여장할되문",
		usualShare: 0.55, minKinds: 6,
	},
	{
		charsets: []string{"gbk"}, scripts: han, usualShare: 0.45, minKinds: 6,
		common: commonHan + "这个们来为国说时会对过发后里种经么学现当没动还进样开从实无与长机关点业将两间问并应战头体见产话内给门" +
			"儿东声员处义几认条气题尔别变总电数报结务计资请设选项错误输标号",
	},
	{
		charsets: []string{"big5"}, scripts: han, usualShare: 0.45, minKinds: 6,
		common: commonHan + "這個們來為國說時會對過發後裡種經麼學現當沒動還進樣開從實無與長機關點業將兩間問並應戰頭體見產話內給門" +
			"兒東聲員處義幾認條氣題爾別變總電數報結務計資請設選項錯誤輸標號",
	},
	latin(centralEuropean, "ąćęłńóśźż", 5),          // Polish
	latin(centralEuropean, "áčďéěíňóřšťúůýž", 8),    // Czech
	latin(centralEuropean, "áäčďéíĺľňóôŕšťúýž", 8),  // Slovak
	latin(centralEuropean, "áéíóöőúüű", 6),          // Hungarian
	latin(centralEuropean, "čćđšž", 3),              // Croatian, Slovene
	latin(centralEuropean, "ăâîşţ", 4),              // Romanian
	latin([]string{"windows-1254"}, "çğıİöşüâî", 4), // Turkish
	latin(baltic, "ąčęėįšųūž", 6),                   // Lithuanian
	latin(baltic, "āčēģīķļņšūž", 6),                 // Latvian
}

// commonHan are the common characters that simplified and traditional Chinese write alike.
const commonHan = "的一是不了在人有我他中大上到和你地出道也年得就那要下以生自着去之家可她小心多天而能好都然日于起成事只作想看文手十用主行方又如前所本" +
	"面公同三已老知民分外但身些高意把法此回二理美月明其全工己部正名定女力等很最新什打便位因重被走四第相次口使西再平真世信北少加化太目或件字式指表示"

// latin describes a language that adds a few letters to ASCII. So few say little by their frequencies,
// so a text must show most of them and no others.
func latin(charsets []string, alphabet string, minKinds int) language {
	return language{charsets: charsets, alphabet: alphabet, common: alphabet, usualShare: 1, minKinds: minKinds, latin: true}
}
