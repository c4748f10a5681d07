import { useMemo, useState } from 'react'

const FILTERS = {
  all: () => true,
  needed: (item) => !item.bought,
  bought: (item) => item.bought,
}

function Row({ item, onToggle, onRemove }) {
  return (
    <li className={item.bought ? 'row bought' : 'row'}>
      <label>
        <input type="checkbox" checked={item.bought} onChange={() => onToggle(item.id)} />
        {item.name}
      </label>
      <button aria-label={`Remove ${item.name}`} onClick={() => onRemove(item.id)}>
        &times;
      </button>
    </li>
  )
}

export default function ShoppingList({ initial = [] }) {
  const [items, setItems] = useState(initial)
  const [draft, setDraft] = useState('')
  const [filter, setFilter] = useState('all')
  const shown = useMemo(() => items.filter(FILTERS[filter]), [items, filter])

  function add(event) {
    event.preventDefault()
    const name = draft.trim().replace(/\s+/g, ' ')
    if (name === '') return
    setItems([...items, { id: crypto.randomUUID(), name, bought: false }])
    setDraft('')
  }

  const toggle = (id) =>
    setItems(items.map((item) => (item.id === id ? { ...item, bought: !item.bought } : item)))
  const remove = (id) => setItems(items.filter((item) => item.id !== id))

  return (
    <>
      <h1>What's needed this week</h1>
      <form onSubmit={add}>
        <input value={draft} onChange={(event) => setDraft(event.target.value)} autoFocus />
        <button type="submit">Add</button>
      </form>
      {/* One button for each filter. */}
      <nav>
        {Object.keys(FILTERS).map((name) => (
          <button key={name} disabled={name === filter} onClick={() => setFilter(name)}>
            {name}
          </button>
        ))}
      </nav>
      {shown.length > 0 ? (
        <ul>
          {shown.map((item) => (
            <Row key={item.id} item={item} onToggle={toggle} onRemove={remove} />
          ))}
        </ul>
      ) : (
        <p className="empty">There is nothing here.</p>
      )}
    </>
  )
}
