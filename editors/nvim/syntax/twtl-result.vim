" The server writes code between backticks. The result's window hides them.
if exists('b:current_syntax')
  finish
endif

syntax region twtlResultCode matchgroup=Delimiter start=/`/ end=/`/ oneline concealends

highlight default link twtlResultCode Special

let b:current_syntax = 'twtl-result'
