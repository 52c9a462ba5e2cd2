// What Python 3 renamed. Protocols 0–2 carry the old names, so that Python 2 can read them.
// An entry is `old=new`, for a module or for `module:name`; `old>new` holds for reading only, `old<new` for writing only.
const RENAMES = `
__builtin__=builtins copy_reg=copyreg Queue=queue SocketServer=socketserver ConfigParser=configparser repr=reprlib
tkFileDialog=tkinter.filedialog tkSimpleDialog=tkinter.simpledialog tkColorChooser=tkinter.colorchooser
tkCommonDialog=tkinter.commondialog Dialog=tkinter.dialog Tkdnd=tkinter.dnd tkFont=tkinter.font
tkMessageBox=tkinter.messagebox ScrolledText=tkinter.scrolledtext Tkconstants=tkinter.constants ttk=tkinter.ttk
Tkinter=tkinter markupbase=_markupbase _winreg=winreg thread=_thread dummy_thread=_dummy_thread dbhash=dbm.bsd
dumbdbm=dbm.dumb dbm=dbm.ndbm gdbm=dbm.gnu xmlrpclib=xmlrpc.client SimpleXMLRPCServer=xmlrpc.server
httplib=http.client htmlentitydefs=html.entities HTMLParser=html.parser Cookie=http.cookies cookielib=http.cookiejar
BaseHTTPServer=http.server test.test_support=test.support commands=subprocess urlparse=urllib.parse
robotparser=urllib.robotparser urllib2=urllib.request anydbm=dbm _abcoll=collections.abc
cPickle>pickle _elementtree>xml.etree.ElementTree FileDialog>tkinter.filedialog SimpleDialog>tkinter.simpledialog
DocXMLRPCServer>xmlrpc.server SimpleHTTPServer>http.server CGIHTTPServer>http.server UserDict>collections
UserList>collections UserString>collections whichdb>dbm StringIO>io cStringIO>io
__builtin__:xrange=builtins:range __builtin__:reduce=functools:reduce __builtin__:intern=sys:intern
__builtin__:unichr=builtins:chr __builtin__:unicode=builtins:str __builtin__:long=builtins:int
itertools:izip=builtins:zip itertools:imap=builtins:map itertools:ifilter=builtins:filter
itertools:ifilterfalse=itertools:filterfalse itertools:izip_longest=itertools:zip_longest
UserDict:IterableUserDict=collections:UserDict UserList:UserList=collections:UserList
UserString:UserString=collections:UserString whichdb:whichdb=dbm:whichdb _socket:fromfd=socket:fromfd
_multiprocessing:Connection=multiprocessing.connection:Connection
multiprocessing.process:Process=multiprocessing.context:Process
multiprocessing.forking:Popen=multiprocessing.popen_fork:Popen
urllib:ContentTooShortError=urllib.error:ContentTooShortError
urllib2:HTTPError=urllib.error:HTTPError urllib2:URLError=urllib.error:URLError
__builtin__:basestring>builtins:str exceptions:StandardError>builtins:Exception
socket:_socketobject>socket:SocketType __builtin__:reduce<_functools:reduce`;

/** Names that kept their spelling and moved: the old module, the new one, the names. */
const MOVES = [
  'urllib urllib.request getproxies pathname2url url2pathname urlcleanup urlopen urlretrieve',
  'urllib urllib.parse quote_plus quote unquote_plus unquote urlencode',
  'multiprocessing multiprocessing.context AuthenticationError BufferTooShort ProcessError TimeoutError',
];

/** The built-in exceptions of Python 2, which kept them in the module `exceptions`. */
export const PYTHON2_EXCEPTIONS = `ArithmeticError AssertionError AttributeError BaseException BufferError
BytesWarning DeprecationWarning EOFError EnvironmentError Exception FloatingPointError FutureWarning GeneratorExit
IOError ImportError ImportWarning IndentationError IndexError KeyError KeyboardInterrupt LookupError MemoryError
NameError NotImplementedError OSError OverflowError PendingDeprecationWarning ReferenceError RuntimeError
RuntimeWarning StopIteration SyntaxError SyntaxWarning SystemError SystemExit TabError TypeError UnboundLocalError
UnicodeDecodeError UnicodeEncodeError UnicodeError UnicodeTranslateError UnicodeWarning UserWarning ValueError Warning
ZeroDivisionError`;

type Name = [module: string, name: string];
type Renames = Map<string, string>;

let tables: { forward: Renames; backward: Renames } | undefined;

function buildTables(): { forward: Renames; backward: Renames } {
  const entries = RENAMES.trim().split(/\s/);
  for (const move of [...MOVES, `exceptions builtins ${PYTHON2_EXCEPTIONS}`]) {
    const [from, to, ...names] = move.split(/\s/);
    entries.push(...names.map((name) => `${from}:${name}=${to}:${name}`));
  }
  const forward: Renames = new Map();
  const backward: Renames = new Map();
  for (const entry of entries) {
    const [old, direction, current] = entry.split(/([<=>])/);
    if (direction !== '<') forward.set(old, current);
    if (direction !== '>') backward.set(current, old);
  }
  return { forward, backward };
}

function rename(renames: Renames, module: string, name: string): Name {
  const renamed = renames.get(`${module}:${name}`);
  if (renamed) return renamed.split(':') as Name;
  return [module.includes(':') ? module : (renames.get(module) ?? module), name];
}

/** Python 3's name for one of Python 2's. */
export function fromPython2(module: string, name: string): Name {
  tables ??= buildTables();
  return rename(tables.forward, module, name);
}

/** Python 2's name for one of Python 3's. */
export function toPython2(module: string, name: string): Name {
  tables ??= buildTables();
  return rename(tables.backward, module, name);
}
