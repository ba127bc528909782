const PRICES = { 'cheese jaffle': 6.5, 'bean jaffle': 7, 'apple jaffle': 5.5, 'flat white': 4 };
const COUPONS = { WELCOME: { percent: 10 } };

let lastId = 1000;

// A bug, left in on purpose: an unknown coupon throws.
// Fix it and save, and the problem goes.
function discount(coupon) {
  if (!coupon) return 0;
  return COUPONS[coupon].percent / 100;
}

export function createOrder(city, items, coupon) {
  const lines = items.map((name, index) => ({
    position: index + 1,
    name,
    price: { amount: PRICES[name], currency: 'AUD', taxIncluded: true },
    kitchen: { station: name.endsWith('jaffle') ? 'press' : 'bar', allergens: ['gluten', 'milk'] },
  }));
  const sum = lines.reduce((total, { price }) => total + price.amount, 0);
  const total = Math.round(sum * (1 - discount(coupon)) * 100) / 100;
  return {
    id: ++lastId,
    total,
    createdAt: new Date().toISOString(),
    customer: {
      id: crypto.randomUUID(),
      address: { street: '1 Example Street', city, country: 'AU' },
      preferences: { language: 'en-AU', newsletter: false, contact: ['email', 'sms'] },
    },
    lines,
    payment: { method: 'card', state: 'authorised', reference: crypto.randomUUID() },
    delivery: { carrier: 'bicycle', window: { from: '12:00', to: '12:30' }, leaveAtDoor: true },
    trace: { id: crypto.randomUUID(), sampled: true },
  };
}
