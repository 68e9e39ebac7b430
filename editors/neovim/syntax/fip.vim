" Fi+ and CP. Of two matches that start at one place, the later in this file wins.
if exists('b:current_syntax')
  finish
endif

syntax iskeyword @,48-57,_,39,192-255
syntax sync fromstart
syntax spell notoplevel

syntax cluster fipCode contains=fipOperator,fipMerge,fipName,fipTypeName,fipDefinition,fipHole,fipNumber,
      \fipConditional,fipKeyword,fipStructure,fipBoolean,fipConstant,fipType,fipSelf,fipParens,fipBraces,
      \fipString,fipCharacter,fipDocument,fipComment,fipBlockComment

syntax match fipOperator "[-+*/%<>=!&|^#√@:?\\→]"
syntax match fipMerge ",,\|+,\|,+\|,\|\\-"
syntax match fipName "\K\k*"
syntax match fipTypeName "\$\=[[:upper:]]\k*"
syntax match fipDefinition "^[[:lower:]]\k*\ze\%(\%(--\)\@![^=;(){}"`]\|([^()]*)\|{[^{}]*}\)*[<>!:]\@1<!=[=>]\@!"
syntax match fipHole "\k\@4<!?\K\k*"
syntax match fipNumber "0[xX]\x\+\|0[oO]\o\+\|\d\+\%(\.\d\+\)\=\%([eE][-+]\=\d\+\)\="

syntax keyword fipConditional if then else switch case
syntax keyword fipKeyword as let letrec in open with forall fix new fold unfold ref toString
syntax keyword fipStructure type interface trait extends implements inherits override
syntax keyword fipBoolean true false
syntax keyword fipConstant undefined
syntax keyword fipType Int Double String Bool Top Bot Trait Ref
syntax match fipKeyword "[λΛ∀]\|/\\"
syntax match fipType "[⊤⊥]"
syntax match fipSelf "\%(self\|super\)\>"

" Brackets are paired so that an argument in a document ends at its own closing bracket.
syntax region fipParens matchgroup=fipDelimiter start="(" end=")" contains=@fipCode
syntax region fipBraces matchgroup=fipDelimiter start="{" end="}" contains=@fipCode

syntax region fipString start=+"+ end=+"+ end="$" contains=fipEscape,fipGap
syntax match fipEscape "\\\%(\d\+\|x\x\+\|o\o\+\|\^.\|\S\)" contained
syntax match fipGap "\\\_s\+\\" contained
syntax match fipCharacter "'\%([^'\\]\|\\.[^' ]*\)'"

syntax cluster fipPiece contains=fipCommand,fipInterpolation,fipLineBreak,@Spell
syntax cluster fipArgument contains=fipTypeArgument,fipCodeArgument,fipTextArgument
syntax region fipDocument start="`" end="`" contains=@fipPiece
syntax match fipCommand "\\\K\k*\s*" contained nextgroup=@fipArgument
syntax match fipLineBreak "\\\\" contained
syntax region fipInterpolation matchgroup=fipEmbedding start="\\(" end=")" contained contains=@fipCode
syntax match fipTypeArgument "@\%([[:upper:]]\k*\s*\|\ze[([{]\)" contained nextgroup=@fipArgument
syntax region fipCodeArgument matchgroup=fipEmbedding start="(" end=")" contained contains=@fipCode
      \ nextgroup=@fipArgument
syntax region fipCodeArgument matchgroup=fipEmbedding start="{" end="}" contained contains=@fipCode
      \ nextgroup=@fipArgument
syntax region fipTextArgument matchgroup=fipEmbedding start="\[" end="\]" end="\ze`" contained contains=@fipPiece
      \ nextgroup=@fipArgument

syntax match fipComment "--.*" contains=fipExpectation,@Spell
syntax match fipExpectation "-->.*" contained
syntax region fipBlockComment start="{-" end="-}" contains=fipBlockComment,@Spell

highlight default link fipOperator Operator
highlight default link fipMerge Special
highlight default link fipTypeName Type
highlight default link fipDefinition Function
highlight default link fipHole Todo
highlight default link fipNumber Number
highlight default link fipConditional Conditional
highlight default link fipKeyword Keyword
highlight default link fipStructure Keyword
highlight default link fipBoolean Boolean
highlight default link fipConstant Constant
highlight default link fipType Type
highlight default link fipSelf Identifier
highlight default link fipString String
highlight default link fipEscape SpecialChar
highlight default link fipGap SpecialChar
highlight default link fipCharacter Character
highlight default link fipDocument String
highlight default link fipTextArgument String
highlight default link fipCommand Function
highlight default link fipLineBreak SpecialChar
highlight default link fipTypeArgument Type
highlight default link fipEmbedding Special
highlight default link fipComment Comment
highlight default link fipBlockComment Comment
highlight default link fipExpectation Comment

let b:current_syntax = 'fip'
