// The words of the reader and the picker. The server reads this table too. The translations are model-made.
//
// A line is a phrase, and a column a language. To add one, add its code to the first line and a cell to the others.
// "{}" stands for a value, in the same order in every language. Where a cell is empty or a line is missing, English is shown.
// Only English has phrases for one thing, so word the others to fit any number.
const TABLE = `
en|de|fr|es|ru|ja|zh
Contents|Inhalt|Sommaire|Índice|Оглавление|目次|目录
Files|Dateien|Fichiers|Archivos|Файлы|ファイル|文件
Results|Treffer|Résultats|Resultados|Результаты|検索結果|结果
Search|Suchen|Rechercher|Buscar|Поиск|検索|搜索
Searching…|Suche läuft…|Recherche…|Buscando…|Идёт поиск…|検索中…|正在搜索…
Filter|Filtern|Filtrer|Filtrar|Фильтр|絞り込み|筛选
Close|Schließen|Fermer|Cerrar|Закрыть|閉じる|关闭
Clear|Leeren|Effacer|Borrar|Сбросить|クリア|清除
not searched|nicht durchsucht|non parcouru|no se busca|без поиска|検索対象外|未搜索
A readable rendering, not the layout.|Lesefassung, nicht das Layout.|Version lisible, sans la mise en page.|Versión legible, sin el diseño.|Версия для чтения, без вёрстки.|レイアウトを省いた表示です。|仅供阅读，不含版式。
The text alone, not the layout.|Nur der Text, nicht das Layout.|Le texte seul, sans la mise en page.|Solo el texto, sin el diseño.|Только текст, без вёрстки.|テキストのみの表示です。|仅文本，不含版式。
Save the original|Original speichern|Enregistrer l’original|Guardar el original|Сохранить оригинал|原本を保存|保存原文件
Open in another app|In anderer App öffnen|Ouvrir ailleurs|Abrir en otra app|Открыть в приложении|他のアプリで開く|用其他应用打开
Previous|Zurück|Précédent|Anterior|Назад|前へ|上一页
Next|Weiter|Suivant|Siguiente|Далее|次へ|下一页
Page|Seite|Page|Página|Страница|ページ|页码
Pages|Seiten|Pages|Páginas|Страницы|ページ|页码
Page {}|Seite {}|Page {}|Página {}|Страница {}|{}ページ|第{}页
page {}|Seite {}|page {}|página {}|страница {}|{}ページ|第{}页
pages {}|Seiten {}|pages {}|páginas {}|страницы {}|{}ページ|第{}页
{} of {}|{} von {}|{} sur {}|{} de {}|{} из {}|{} / {}|{} / {}
Go|Los|Aller|Ir|Перейти|移動|转到
Show more ({} left)|Mehr (noch {})|Plus (encore {})|Más (quedan {})|Ещё ({})|さらに表示（残り{}）|显示更多（还有{}）
Choose {}|{} wählen|Choisir {}|Elegir {}|Выбрать: {}|{}を選択|选择{}
Inside {}|Inhalt von {}|Contenu de {}|Contenido de {}|Внутри: {}|{}の中|{}的内容
This page alone|Nur diese Seite|Cette page seule|Solo esta página|Только эта страница|このページのみ|仅此页
{} matches|Treffer: {}|occurrences : {}|coincidencias: {}|совпадений: {}|{}件|{}处匹配
{} results|Treffer: {}|Résultats : {}|Resultados: {}|Результатов: {}|{}件|{}个结果
{} pages|Seiten: {}|pages : {}|páginas: {}|страниц: {}|{}ページ|{}页
{} files|Dateien: {}|fichiers : {}|archivos: {}|файлов: {}|{}ファイル|{}个文件
{} on {}.|{}, {}|{}, {}|{}, {}|{}, {}|{}（{}）|{}（{}）
Nothing matches “{}”.|Nichts gefunden für „{}“.|Aucun résultat pour « {} ».|Sin resultados para «{}».|По запросу «{}» ничего нет.|「{}」は見つかりません。|未找到“{}”。
Showing results for “{}” instead of “{}”.|Treffer für „{}“ statt „{}“.|Résultats pour « {} » au lieu de « {} ».|Resultados de «{}» en vez de «{}».|Результаты для «{}» вместо «{}».|「{}」の結果です（「{}」を修正）。|显示“{}”而非“{}”的结果。
Not searched, for want of their text: {}. Pack or clone with --searchable to keep it.|Mangels Text nicht durchsucht: {}. Mit --searchable packen oder klonen.|Non parcourus, faute de texte : {}. Utilisez pack ou clone avec --searchable.|Sin buscar, por falta de texto: {}. Use pack o clone con --searchable.|Нет текста для поиска ({}). Запустите pack или clone с --searchable.|テキストがなく未検索：{}。--searchable を付けて pack か clone してください。|因无文本而未搜索：{}。请用 --searchable 重新打包或克隆。
The match is in a part that this page hides.|Der Treffer liegt in einem verborgenen Teil.|Le résultat est dans une partie masquée.|La coincidencia está en una parte oculta.|Совпадение в скрытой части страницы.|一致箇所は非表示の部分にあります。|匹配内容位于页面的隐藏部分。
Previous match|Voriger Treffer|Occurrence précédente|Coincidencia anterior|Предыдущее совпадение|前の一致|上一处
Next match|Nächster Treffer|Occurrence suivante|Coincidencia siguiente|Следующее совпадение|次の一致|下一处
Clear the highlights|Markierungen entfernen|Effacer le surlignage|Quitar el resaltado|Убрать подсветку|強調を消す|清除高亮
Tick pages to save them as a new file.|Seiten ankreuzen, um sie zu speichern.|Cochez des pages pour les enregistrer.|Marque páginas para guardarlas.|Отметьте страницы, чтобы сохранить их.|保存するページを選択してください。|勾选要保存的页面。
Ticked: {}|Gewählt – {}|Choix – {}|Selección – {}|Выбрано – {}|選択：{}|已选：{}
Ticks on pages that are no longer in the archive were dropped.|Nicht mehr vorhandene Seiten wurden abgewählt.|Les pages disparues de l’archive ont été décochées.|Se desmarcaron las páginas que ya no existen.|Отметки исчезнувших страниц сняты.|なくなったページの選択を解除しました。|已取消勾选不再存在的页面。
Preview|Vorschau|Aperçu|Vista previa|Просмотр|確認|预览
Download|Herunterladen|Télécharger|Descargar|Скачать|ダウンロード|下载
Download…|Herunterladen…|Télécharger…|Descargar…|Скачать…|ダウンロード…|下载…
What the file will hold|Inhalt der neuen Datei|Contenu du nouveau fichier|Contenido del nuevo archivo|Что войдёт в файл|ファイルの内容|文件将包含
Left out|Ausgelassen|Omis|Omitido|Не войдёт|含まれないもの|未包含
Chosen|Gewählt|Choisi|Elegido|Выбрано|選択したもの|已选择
Needed to show them|Zur Anzeige nötig|Nécessaire à l’affichage|Necesario para mostrarlo|Нужно для показа|表示に必要なもの|显示所需
whole: it has no pages|ganz: hat keine Seiten|entier : sans pages|entero: no tiene páginas|целиком: страниц нет|全体（ページなし）|完整：没有页码
whole: the reader cannot cut a PDF|ganz: hier nicht teilbar|entier : découpe impossible ici|entero: aquí no se puede cortar|целиком: здесь не разрезать|全体（ここでは分割不可）|完整：此处无法拆分
has none of these pages; its last is {}|endet mit Seite {}|finit à la page {}|termina en la página {}|последняя страница — {}|最終ページは{}|最后一页是{}
cannot be cut|nicht teilbar|découpe impossible|no se puede cortar|нельзя разрезать|分割できません|无法拆分
Nothing that is ticked has these pages.|Nichts Gewähltes hat diese Seiten.|Aucun fichier coché n’a ces pages.|Nada de lo elegido tiene esas páginas.|Таких страниц в выбранном нет.|該当するページがありません。|所选内容没有这些页。
To cut it, run: {}|Zum Teilen: {}|Pour le découper : {}|Para cortarlo: {}|Чтобы разрезать: {}|分割するには：{}|如需拆分，请运行：{}
The new file will not be encrypted.|Die neue Datei wird nicht verschlüsselt.|Le nouveau fichier ne sera pas chiffré.|El nuevo archivo no estará cifrado.|Новый файл не будет зашифрован.|新しいファイルは暗号化されません。|新文件不会加密。
The new file will not be signed.|Die neue Datei wird nicht signiert.|Le nouveau fichier ne sera pas signé.|El nuevo archivo no estará firmado.|Новый файл не будет подписан.|新しいファイルは署名されません。|新文件不会签名。
The new file is encrypted, and asks for the passphrase of this archive.|Die neue Datei verlangt die Passphrase dieses Archivs.|Le nouveau fichier demande la phrase secrète de cette archive.|El nuevo archivo pide la contraseña de este.|Новый файл запросит пароль этого архива.|新しいファイルにはこのアーカイブのパスフレーズが必要です。|新文件需要此归档的口令。
The new file will have no recovery data. The command sheaf clone keeps it.|Die neue Datei hat keine Reparaturdaten; sheaf clone behält sie.|Le nouveau fichier n’aura pas de données de réparation ; sheaf clone les garde.|El nuevo archivo no tendrá datos de recuperación; sheaf clone los conserva.|В новом файле не будет данных восстановления; sheaf clone их сохраняет.|復元データは含まれません。sheaf clone なら保持されます。|新文件不含恢复数据；sheaf clone 会保留。
It comes from an excerpt, and may lack pages.|Auszug: Es können Seiten fehlen.|Extrait : des pages peuvent manquer.|Extracto: pueden faltar páginas.|Это выдержка: страниц может не хватать.|抜粋のため、一部のページがない場合があります。|这是节选，可能缺页。
Measuring…|Wird berechnet…|Calcul…|Calculando…|Подсчёт…|計算中…|正在计算…
all|alle|toutes|todas|все|すべて|全部
As|Als|Format|Formato|Формат|形式|格式
HTML page|HTML-Seite|Page HTML|Página HTML|Страница HTML|HTMLページ|HTML 页面
Zip file|Zip-Datei|Fichier zip|Archivo zip|Файл zip|Zipファイル|Zip 文件
Windows program|Windows-Programm|Programme Windows|Programa de Windows|Программа Windows|Windowsプログラム|Windows 程序
macOS program, Apple silicon|macOS, Apple silicon|macOS, puce Apple|macOS, chip de Apple|macOS, Apple silicon|macOS（Apple silicon）|macOS（Apple 芯片）
macOS program, Intel|macOS, Intel|macOS, Intel|macOS, Intel|macOS, Intel|macOS（Intel）|macOS（Intel）
Linux program, x86-64|Linux, x86-64|Linux, x86-64|Linux, x86-64|Linux, x86-64|Linux（x86-64）|Linux（x86-64）
Linux program, ARM|Linux, ARM|Linux, ARM|Linux, ARM|Linux, ARM|Linux（ARM）|Linux（ARM）
Bare archive|Reines Archiv|Archive seule|Solo el archivo|Только архив|アーカイブのみ|纯归档
Save|Speichern|Enregistrer|Guardar|Сохранить|保存|保存
Save this file|Diese Datei speichern|Enregistrer ce fichier|Guardar este archivo|Сохранить этот файл|このファイルを保存|保存此文件
Save all as a zip|Alles als Zip speichern|Tout enregistrer en zip|Guardar todo como zip|Сохранить всё в zip|すべてZipで保存|全部保存为 Zip
Choose pages to save…|Seiten wählen…|Choisir des pages…|Elegir páginas…|Выбрать страницы…|保存するページを選択…|选择要保存的页面…
Keep this file for offline use|Für offline behalten|Garder hors ligne|Guardar sin conexión|Сохранить для работы без сети|オフライン用に保存|保存以供离线使用
Saving {} ({}).|{} wird gespeichert ({}).|Enregistrement de {} ({}).|Guardando {} ({}).|Сохраняется {} ({}).|{}（{}）を保存します。|正在保存{}（{}）。
Print…|Drucken…|Imprimer…|Imprimir…|Печать…|印刷…|打印…
About this archive|Über dieses Archiv|À propos de l’archive|Acerca del archivo|Об архиве|このアーカイブについて|关于此归档
Start reading|Lesen|Commencer à lire|Empezar a leer|Читать|読む|开始阅读
Download the whole archive ({})|Ganzes Archiv ({})|Toute l’archive ({})|Archivo completo ({})|Весь архив ({})|アーカイブ全体（{}）|整个归档（{}）
Other archives|Andere Archive|Autres archives|Otros archivos|Другие архивы|他のアーカイブ|其他归档
Whole file|Ganze Datei|Fichier entier|Archivo entero|Весь файл|ファイル全体|完整文件
Save the book|Buch speichern|Enregistrer le livre|Guardar el libro|Сохранить книгу|本を保存|保存此书
Save the original|Original speichern|Enregistrer l’original|Guardar el original|Сохранить оригинал|元のファイルを保存|保存原件
A readable rendering, not the layout|Lesefassung ohne Layout|Version lisible, sans mise en page|Versión legible, sin maquetación|Текст без исходной вёрстки|レイアウトなしの表示|可读版本，非原排版
Go to the start|Zum Anfang|Aller au début|Ir al inicio|В начало|最初へ|回到首页
No such page|Seite nicht gefunden|Page introuvable|Página no encontrada|Нет такой страницы|ページがありません|没有此页面
This page was left out|Diese Seite wurde ausgelassen|Cette page a été omise|Esta página se omitió|Эта страница не вошла|このページは含まれていません|未包含此页面
This cannot be shown|Anzeige nicht möglich|Affichage impossible|No se puede mostrar|Невозможно показать|表示できません|无法显示
This file is encrypted. Its passphrase:|Verschlüsselte Datei. Passphrase:|Fichier chiffré. Phrase secrète :|Archivo cifrado. Contraseña:|Файл зашифрован. Пароль:|暗号化されています。パスフレーズ：|文件已加密。口令：
Open|Öffnen|Ouvrir|Abrir|Открыть|開く|打开
`;

const [codes, ...lines] = TABLE.trim().split("\n").map((line) => line.split("|"));
const column = navigator.languages.map((tag) => codes.indexOf(tag.split("-")[0])).find((i) => i >= 0) ?? 0;
const phrases = new Map(lines.map((cells) => [cells[0], cells[column]]));

export const language = codes[column];

/** An English phrase in the browser's language. @param {string} phrase @param {...(string | number)} values */
export const say = (phrase, ...values) => (phrases.get(phrase) || phrase).replace(/{}/g, () => String(values.shift()));

/** @param {number} n @param {string} one @param {string} many */
export const counted = (n, one, many = one + "s") => say("{} " + (n === 1 && !column ? one : many), n.toLocaleString(language));

/** Translates markup of our own, before any of the archive's text is in it. @param {Element} root */
export function translate(root) {
  for (const part of root.querySelectorAll("*")) {
    for (const name of ["title", "aria-label", "placeholder"]) if (part.hasAttribute(name)) part.setAttribute(name, say(part.getAttribute(name) ?? ""));
    for (const node of part.childNodes) if (node instanceof Text && phrases.has(node.data)) node.data = say(node.data);
  }
}
