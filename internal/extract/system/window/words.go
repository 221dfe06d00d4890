// Package window is the one window of a Windows executable, made of the system's own controls. It shows a page at a time,
// and knows nothing of archives. docs/window.md describes it.
package window

// Phrase is a text in English, German, French, Spanish, Russian, Japanese and Chinese, with | between them.
// The translations are model-made. An & marks the letter that works with Alt.
type Phrase string

// The buttons.
const (
	Extract    Phrase = "&Extract|&Entpacken|&Extraire|&Extraer|&Извлечь|展開(&E)|解压(&E)"
	Install    Phrase = "&Install|&Installieren|&Installer|&Instalar|&Установить|インストール(&I)|安装(&I)"
	Browse     Phrase = "&Browse…|&Durchsuchen…|&Parcourir…|E&xaminar…|&Обзор…|参照(&B)…|浏览(&B)…"
	Cancel     Phrase = "Cancel|Abbrechen|Annuler|Cancelar|Отмена|キャンセル|取消"
	Close      Phrase = "Close|Schließen|Fermer|Cerrar|Закрыть|閉じる|关闭"
	Continue   Phrase = "&Continue|&Weiter|&Continuer|&Continuar|&Далее|続行(&C)|继续(&C)"
	Back       Phrase = "&Back|&Zurück|&Retour|&Atrás|&Назад|戻る(&B)|返回(&B)"
	Accept     Phrase = "I &accept|&Annehmen|J’&accepte|&Acepto|&Принимаю|同意する(&A)|我接受(&A)"
	Replace    Phrase = "&Replace|&Ersetzen|&Remplacer|&Reemplazar|&Заменить|置き換える(&R)|替换(&R)"
	Keep       Phrase = "&Keep them|&Behalten|&Conserver|&Conservar|&Оставить|残す(&K)|保留(&K)"
	OpenFolder Phrase = "Open &folder|&Ordner öffnen|Ouvrir le &dossier|Abrir &carpeta|Открыть &папку|フォルダーを開く(&F)|打开文件夹(&F)"
	OpenStart  Phrase = "&Start page|&Startseite|Page d’&accueil|Página de &inicio|&Первая страница|開始ページ(&S)|起始页(&S)"
)

// What a page asks or tells.
//
//nolint:misspell // it knows only English
const (
	AskFolder Phrase = "Put the files into this folder:|Die Dateien in diesem Ordner ablegen:|Placer les fichiers dans ce dossier :|" +
		"Poner los archivos en esta carpeta:|Поместить файлы в эту папку:|ファイルをこのフォルダーに保存します:|将文件放入此文件夹："
	AskInstall Phrase = "Ready to install.|Bereit zur Installation.|Prêt pour l’installation.|Listo para instalar.|Всё готово к установке.|" +
		"インストールの準備ができました。|已准备好安装。"
	AskConsent Phrase = "Do you accept this licence?|Nehmen Sie diese Lizenz an?|Acceptez-vous cette licence ?|¿Acepta esta licencia?|" +
		"Вы принимаете эту лицензию?|このライセンスに同意しますか?|您是否接受此许可协议？"
	AskPassphrase Phrase = "Type the passphrase:|Geben Sie die Passphrase ein:|Saisissez la phrase secrète :|Escriba la frase de contraseña:|" +
		"Введите парольную фразу:|パスフレーズを入力してください:|请输入口令："
	WrongPassphrase Phrase = "The passphrase is wrong.|Die Passphrase ist falsch.|La phrase secrète est incorrecte.|" +
		"La frase de contraseña es incorrecta.|Неверная парольная фраза.|パスフレーズが違います。|口令不正确。"
	AskReplace Phrase = "These files exist already. Replace them?|Diese Dateien gibt es schon. Sollen sie ersetzt werden?|" +
		"Ces fichiers existent déjà. Les remplacer ?|Estos archivos ya existen. ¿Reemplazarlos?|Эти файлы уже существуют. Заменить их?|" +
		"次のファイルは既に存在します。置き換えますか?|这些文件已存在。是否替换？"
	Waiting    Phrase = "One moment…|Einen Moment…|Un instant…|Un momento…|Подождите…|お待ちください…|请稍候…"
	Extracting Phrase = "Extracting…|Wird entpackt…|Extraction…|Extrayendo…|Извлечение…|展開しています…|正在解压…"
	FirstStart Phrase = "Preparing the first start…|Der erste Start wird vorbereitet…|Préparation du premier démarrage…|" +
		"Preparando el primer inicio…|Подготовка к первому запуску…|初回起動の準備をしています…|正在准备首次启动…"
	Extracted Phrase = "The files are in this folder:|Die Dateien liegen in diesem Ordner:|Les fichiers sont dans ce dossier :|" +
		"Los archivos están en esta carpeta:|Файлы находятся в этой папке:|ファイルはこのフォルダーにあります:|文件位于此文件夹："
	Stopped Phrase = "Cancelled. Each file that was written is whole.|Abgebrochen. Jede geschriebene Datei ist vollständig.|" +
		"Annulé. Chaque fichier écrit est complet.|Cancelado. Cada archivo escrito está completo.|Отменено. Все записанные файлы целы.|" +
		"キャンセルしました。書き込み済みのファイルは完全です。|已取消。已写入的文件都是完整的。"
	Failed Phrase = "Something went wrong:|Etwas ist fehlgeschlagen:|Une erreur s’est produite :|Algo ha fallado:|Произошла ошибка:|" +
		"問題が発生しました:|出现问题："
	DiskFull Phrase = "The disk is full.|Der Datenträger ist voll.|Le disque est plein.|El disco está lleno.|На диске нет места.|" +
		"ディスクがいっぱいです。|磁盘已满。"
	Damaged Phrase = "This file is damaged. Get a fresh copy.|Diese Datei ist beschädigt. Besorgen Sie eine neue Kopie.|" +
		"Ce fichier est endommagé. Procurez-vous une nouvelle copie.|Este archivo está dañado. Consiga una copia nueva.|" +
		"Этот файл повреждён. Получите новую копию.|このファイルは破損しています。もう一度入手してください。|此文件已损坏。请重新获取。"
	Needed Phrase = "Size: |Größe: |Taille : |Tamaño: |Размер: |サイズ: |大小："
	Free   Phrase = "Free: |Frei: |Libre : |Libre: |Свободно: |空き容量: |可用空间："
	NoRoom Phrase = "That is not enough room.|Der Platz reicht nicht.|L’espace est insuffisant.|No hay espacio suficiente.|Места недостаточно.|" +
		"空き容量が足りません。|空间不足。"
)

// languages are Windows's numbers for those of a Phrase.
const languages = "\x09\x07\x0c\x0a\x19\x11\x04"

// in returns the phrase in the language of a LANGID, or else in English.
func (p Phrase) in(id uint16) string {
	const primary = 0x3ff
	column := 0
	for i := range len(languages) {
		if uint16(languages[i]) == id&primary {
			column = i
		}
	}
	start := 0
	for end := range len(p) {
		switch {
		case p[end] != '|':
		case column == 0:
			return string(p[start:end])
		default:
			column, start = column-1, end+1
		}
	}
	return string(p[start:])
}
